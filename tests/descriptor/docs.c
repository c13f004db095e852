/* The manual's table of rules names only tests that exist. */
#include <regex.h>

#include "support/test.h"

TEST(docs, descriptor_rules_name_tests_that_exist, .no_device = true)
{
    const char *page = read_file(build_path("tests/descriptors.md"), NULL), *list;
    EXPECT(page);
    EXPECT_EQ(RUN_PROGRAM(&list, build_path("tests/vkongl-tests"), "-l"), 0);
    list = text("\n%s", list);

    regex_t test_name;
    EXPECT_EQ(regcomp(&test_name, "`([a-z0-9_]+\\.[a-z0-9_]{3,})`", REG_EXTENDED), 0);
    size_t count = 0;
    for (regmatch_t match[2]; !regexec(&test_name, page, 2, match, 0); page += match[0].rm_eo) {
        const char *name = text("%.*s", match[1].rm_eo - match[1].rm_so, page + match[1].rm_so);
        EXPECT_MSG(strstr(list, text("\n%s\n", name)), "there is no test %s", name);
        count++;
    }
    regfree(&test_name);
    EXPECT(count > 40);
}

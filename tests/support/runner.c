/* main(): selects tests, has Check run each in a process of its own, and counts the outcomes. */
#include <fnmatch.h>
#include <stdarg.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "support/hazards.h"
#include "support/messages.h"
#include "support/test.h"

#define TIMEOUT_SECONDS 400
#define SKIP_MARK "skipped: "

static const char usage[] =
    "usage: %s [-l] [-v] [-j JOBS] [PATTERN...]\n"
    "  PATTERN  SUITE or SUITE.NAME, with shell wildcards; !PATTERN leaves tests out\n"
    "  -l       list the tests\n"
    "  -v       print each test with its time and its output\n"
    "  -j       run so many tests at once\n"
    "environment:\n"
    "  VK_DRIVER_FILES           defaults to the manifest of this build\n"
    "  VKONGL_TEST_DEVICE        the start of the device's name: vkongl, or llvmpipe for lavapipe\n"
    "  VKONGL_TEST_VALIDATE      if 1, run under the Khronos validation layer\n"
    "  VKONGL_TEST_SHADER_CACHE  where compiled shaders are kept\n"
    "  CK_FORK                   if no, stay in one process, for a debugger\n";

/* Exit statuses of a worker, apart from those that a sanitizer uses. */
enum outcome {
    PASSED = 100,
    FAILED,
    SKIPPED,
};

static struct test tests[4096];
static size_t test_count;
static bool verbose;

void register_test(const struct test *test)
{
    if (test_count == ARRAY_SIZE(tests))
        abort();
    tests[test_count++] = *test;
}

void skip_test(const char *format, ...)
{
    char reason[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof(reason), format, arguments);
    va_end(arguments);
    check_messages();
    ck_abort_msg(SKIP_MARK "%s", reason);
    abort();
}

static void set_environment(const char *pairs)
{
    char *rest = text("%s", pairs ? pairs : "");
    for (char *pair; (pair = strtok_r(rest, " ", &rest));)
        putenv(pair);
    const char *debug = getenv("VKONGL_DEBUG");
    setenv("VKONGL_DEBUG", debug ? text("gl,%s", debug) : "gl", true);
    setenv("VK_DRIVER_FILES", build_path("vkongl_icd.json"), false);
}

START_TEST(run_body)
{
    const struct test *test = &tests[_i];
    redirect_output();
    set_environment(test->options.environment);
    t.options = test->options;
    if (test->options.vkongl_only && !on_vkongl())
        SKIP("is about vkongl itself");
    if (on_vkongl() && !test->options.unchecked)
        hook_gl_calls();
    if (!test->options.no_device)
        open_device();
    test->body();
    close_device();
    close_instance();
    check_messages();
    report_skipped_checks();
}
END_TEST

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static enum outcome report(const struct test *test, TestResult *result, double duration)
{
    const char *message = tr_msg(result);
    if (tr_rtype(result) == CK_PASS) {
        if (verbose)
            printf("ok   %s.%s (%.2f s)\n%s", test->suite, test->name, duration, test_output());
        return PASSED;
    }
    if (starts_with(message, SKIP_MARK)) {
        printf("SKIP %s.%s: %s\n", test->suite, test->name, message + strlen(SKIP_MARK));
        return SKIPPED;
    }
    printf("FAIL %s.%s: %s:%d: %s\n%.6000s\n", test->suite, test->name, tr_lfile(result),
           tr_lno(result), message, test_output());
    return FAILED;
}

static enum outcome run_one(int index)
{
    static SRunner *runner; /* static, so that a leak check in the test's process finds it */
    Suite *suite = suite_create(tests[index].suite);
    TCase *test_case = tcase_create(tests[index].name);
    tcase_add_loop_test(test_case, run_body, index, index + 1);
    tcase_set_timeout(test_case, TIMEOUT_SECONDS);
    suite_add_tcase(suite, test_case);
    runner = srunner_create(suite);

    create_output_files();
    double start = seconds();
    srunner_run_all(runner, CK_SILENT);
    TestResult **results = srunner_results(runner);
    enum outcome outcome = report(&tests[index], results[0], seconds() - start);
    free(results);
    fflush(stdout);
    return outcome;
}

static bool is_selected(const struct test *test, char **patterns)
{
    bool any_included = false, included = false;
    for (; *patterns; patterns++) {
        bool excludes = **patterns == '!';
        const char *pattern = *patterns + excludes;
        bool matches = !fnmatch(pattern, test->suite, 0) ||
                       !fnmatch(pattern, text("%s.%s", test->suite, test->name), 0);
        if (excludes && matches)
            return false;
        any_included |= !excludes;
        included |= matches;
    }
    return included || !any_included;
}

static int compare_tests(const void *left, const void *right)
{
    const struct test *a = left, *b = right;
    int order = strcmp(a->suite, b->suite);
    return order ? order : strcmp(a->name, b->name);
}

static struct {
    int running, passed, failed, skipped;
} tally;

static void count(int outcome)
{
    tally.passed += outcome == PASSED;
    tally.skipped += outcome == SKIPPED;
    tally.failed += outcome != PASSED && outcome != SKIPPED;
}

static void wait_for_workers(int most_left)
{
    for (int status; tally.running > most_left; tally.running--)
        count(wait(&status) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : FAILED);
}

static void start(int index, int jobs)
{
    if (forking_is_off()) {
        count(run_one(index));
        return;
    }
    wait_for_workers(jobs - 1);
    if (fork() == 0)
        _exit(run_one(index));
    tally.running++;
}

int main(int argc, char **argv)
{
    bool list = false;
    int jobs = 1;
    for (int option; (option = getopt(argc, argv, "lvj:")) != -1;) {
        list |= option == 'l';
        verbose |= option == 'v';
        if (option == 'j')
            jobs = (int)strtol(optarg, NULL, 10);
        if (option == '?' || jobs < 1) {
            fprintf(stderr, usage, argv[0]);
            return 2;
        }
    }

    qsort(tests, test_count, sizeof(*tests), compare_tests);
    for (size_t i = 0; i < test_count; i++) {
        if (!is_selected(&tests[i], argv + optind))
            continue;
        if (list)
            printf("%s.%s\n", tests[i].suite, tests[i].name);
        else
            start((int)i, jobs);
    }
    if (list)
        return 0;
    wait_for_workers(0);
    printf("%d passed, %d failed, %d skipped\n", tally.passed, tally.failed, tally.skipped);
    return tally.failed || !(tally.passed + tally.skipped);
}

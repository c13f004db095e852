#include "util/quirks.h"

#include <regex.h>
#include <stdio.h>
#include <string.h>

#include "util/log.h"

#define ON(driver) BIT(DRIVER_##driver)
#define ANYWHERE true
#define ONLY_THERE false

const struct quirk_info quirk_table[QUIRK_COUNT] = {
#define DRIVER(name, renderer)
#define FAULT(name, drivers, where, topics, reason) {#name, drivers, where, topics, reason},
#include "util/quirks.def"
#undef DRIVER
#undef FAULT
};

static const struct {
    const char *name, *renderer;
} driver_table[DRIVER_COUNT] = {
#define DRIVER(name, renderer) {#name, renderer},
#define FAULT(name, drivers, where, topics, reason)
#include "util/quirks.def"
#undef DRIVER
#undef FAULT
};

uint32_t quirks_match_drivers(const char *renderer, const char *version)
{
    char lines[320];
    snprintf(lines, sizeof(lines), "%s\n%s", renderer, version);
    uint32_t drivers = 0;
    for (uint32_t driver = 0; driver < DRIVER_COUNT; driver++) {
        regex_t pattern;
        if (regcomp(&pattern, driver_table[driver].renderer,
                    REG_EXTENDED | REG_ICASE | REG_NOSUB | REG_NEWLINE))
            continue;
        drivers |= regexec(&pattern, lines, 0, NULL, 0) ? 0 : BIT(driver);
        regfree(&pattern);
    }
    return drivers;
}

uint64_t quirks_of_drivers(uint32_t drivers, uint32_t imitated)
{
    uint64_t quirks = 0;
    for (uint32_t quirk = 0; quirk < QUIRK_COUNT; quirk++) {
        const uint32_t matching = drivers | (quirk_table[quirk].works_anywhere ? imitated : 0);
        quirks |= (uint64_t)((quirk_table[quirk].drivers & matching) != 0) << quirk;
    }
    return quirks;
}

void quirks_print_help(void)
{
    for (const struct quirk_info *quirk = quirk_table; quirk < quirk_table + QUIRK_COUNT; quirk++) {
        char drivers[128] = "";
        FOR_EACH_BIT (driver, quirk->drivers) {
            size_t used = strlen(drivers);
            snprintf(drivers + used, sizeof(drivers) - used, "%s%s", used ? ", " : "",
                     driver_table[driver].name);
        }
        log_message(LOG_INFO, "%s (%s): %s", quirk->name, *drivers ? drivers : "none known",
                    quirk->reason);
    }
}

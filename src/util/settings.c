#include "util/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/log.h"

/* A list of choices ends with a null name. Its first entry is the default, except for flags. */
struct choice {
    const char *name;
    uint32_t value;
    const char *help;
};

static const struct choice debug_choices[] = {
    {"gl", DEBUG_GL, "print GL's debug output"},
    {"shaders", DEBUG_SHADERS, "write each shader's SPIR-V and GLSL to VKONGL_DUMP_DIR"},
    {"bindings", DEBUG_BINDINGS, "print each pipeline's map from set and binding to GL slot"},
    {"stats", DEBUG_STATS, "print the counts of GL objects and of copied bytes at idle waits"},
    {"readback", DEBUG_READBACK, "present by reading frames back, not through an EGL surface"},
    {"help", DEBUG_HELP, "print this list"},
    {0},
};

static const struct choice bindless_choices[] = {
    {.name = "auto", .value = BINDLESS_AUTO},
    {.name = "always", .value = BINDLESS_ALWAYS},
    {.name = "never", .value = BINDLESS_NEVER},
    {0},
};

static const struct choice profile_choices[] = {
    {.name = "native", .value = PROFILE_NATIVE},
    {.name = "r600", .value = PROFILE_R600},
    {.name = "fermi", .value = PROFILE_FERMI},
    {.name = "svga", .value = PROFILE_SVGA},
    {0},
};

static const struct choice version_choices[] = {
    {.name = "1.2", .value = 2},
    {.name = "1.3", .value = 3},
    {.name = "1.4", .value = 4},
    {0},
};

/* Returns NULL for blank text, and for unknown text after it has named the valid choices. */
static const struct choice *match(const char *variable, const char *text, size_t length,
                                  const struct choice *choices)
{
    for (; length && isspace((unsigned char)*text); length--)
        text++;
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    if (!length)
        return NULL;

    char valid[128] = "";
    for (const struct choice *choice = choices; choice->name; choice++) {
        if (strlen(choice->name) == length && !strncasecmp(choice->name, text, length))
            return choice;
        size_t used = strlen(valid);
        snprintf(valid + used, sizeof(valid) - used, "%s%s", used ? ", " : "", choice->name);
    }
    log_message(LOG_WARNING, "%s: ignoring \"%.*s\"; the valid values are %s", variable,
                (int)MIN(length, 64), text, valid);
    return NULL;
}

static uint32_t read_one(const char *variable, const struct choice *choices)
{
    const char *text = getenv(variable);
    const struct choice *choice = text ? match(variable, text, strlen(text), choices) : NULL;
    return (choice ? choice : choices)->value;
}

static uint32_t read_flags(const char *variable, const struct choice *choices)
{
    uint32_t flags = 0;
    for (const char *text = getenv(variable); text && *text;) {
        size_t length = strcspn(text, ",");
        const struct choice *choice = match(variable, text, length, choices);
        flags |= choice ? choice->value : 0;
        text += length + (text[length] == ',');
    }
    return flags;
}

struct settings settings_read(void)
{
    struct settings settings = {
        .debug = read_flags("VKONGL_DEBUG", debug_choices),
        .bindless = read_one("VKONGL_BINDLESS", bindless_choices),
        .gl_profile = read_one("VKONGL_GL_PROFILE", profile_choices),
        .minor_version = read_one("VKONGL_API_VERSION", version_choices),
    };
    if (settings.debug & DEBUG_HELP) {
        log_message(LOG_INFO, "VKONGL_DEBUG is a comma-separated list of:");
        for (const struct choice *choice = debug_choices; choice->name; choice++)
            log_message(LOG_INFO, "  %-9s %s", choice->name, choice->help);
    }
    return settings;
}

#include "util/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/log.h"
#include "util/quirks.h"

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
    {"wait", DEBUG_WAIT, "on Wayland, make each present wait for a frame that is read back"},
    {"help", DEBUG_HELP, "print this list"},
    {0},
};

static const struct choice bindless_choices[] = {
    {.name = "auto", .value = BINDLESS_AUTO},
    {.name = "always", .value = BINDLESS_ALWAYS},
    {.name = "never", .value = BINDLESS_NEVER},
    {0},
};

static const struct choice claim_choices[] = {
    {.name = "auto", .value = false},
    {.name = "always", .value = true},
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
    {.name = "auto", .value = VERSION_AUTO},
    {.name = "1.0", .value = 0},
    {.name = "1.1", .value = 1},
    {.name = "1.2", .value = 2},
    {.name = "1.3", .value = 3},
    {.name = "1.4", .value = 4},
    {0},
};

/* A part of a variable's value, without the spaces around it. */
struct word {
    const char *text;
    size_t length;
};

static struct word trimmed(const char *text, size_t length)
{
    for (; length && isspace((unsigned char)*text); length--)
        text++;
    while (length && isspace((unsigned char)text[length - 1]))
        length--;
    return (struct word){text, length};
}

static bool is_word(struct word word, const char *name)
{
    return strlen(name) == word.length && !strncasecmp(name, word.text, word.length);
}

/* Takes the next item of a comma-separated list. Returns false at its end. */
static bool next_item(const char **list, struct word *item)
{
    if (!*list || !**list)
        return false;
    size_t length = strcspn(*list, ",");
    *item = trimmed(*list, length);
    *list += length + ((*list)[length] == ',');
    return true;
}

static void ignore(const char *variable, struct word word, const char *valid)
{
    log_message(LOG_WARNING, "%s: ignoring \"%.*s\"; the valid values are %s", variable,
                (int)MIN(word.length, 64), word.text, valid);
}

/* Returns NULL for a blank word, and for an unknown one after it has named the valid choices. */
static const struct choice *match(const char *variable, struct word word,
                                  const struct choice *choices)
{
    if (!word.length)
        return NULL;
    char valid[128] = "";
    for (const struct choice *choice = choices; choice->name; choice++) {
        if (is_word(word, choice->name))
            return choice;
        size_t used = strlen(valid);
        snprintf(valid + used, sizeof(valid) - used, "%s%s", used ? ", " : "", choice->name);
    }
    ignore(variable, word, valid);
    return NULL;
}

static struct word read_word(const char *variable)
{
    const char *text = getenv(variable);
    return trimmed(text, text ? strlen(text) : 0);
}

static uint32_t read_one(const char *variable, const struct choice *choices)
{
    const struct choice *choice = match(variable, read_word(variable), choices);
    return (choice ? choice : choices)->value;
}

static uint32_t read_flags(const char *variable, const struct choice *choices)
{
    uint32_t flags = 0;
    struct word item;
    for (const char *list = getenv(variable); next_item(&list, &item);) {
        const struct choice *choice = match(variable, item, choices);
        flags |= choice ? choice->value : 0;
    }
    return flags;
}

/* The last mention of a quirk stands. */
static void read_quirks(const char *variable, struct settings *settings)
{
    struct word item;
    for (const char *list = getenv(variable); next_item(&list, &item);) {
        bool off = item.length && *item.text == '-';
        struct word name = trimmed(item.text + off, item.length - off);
        uint32_t quirk = 0;
        while (quirk < QUIRK_COUNT && !is_word(name, quirk_table[quirk].name))
            quirk++;
        if (quirk < QUIRK_COUNT) {
            *(off ? &settings->quirks_off : &settings->quirks_on) |= UINT64_C(1) << quirk;
            *(off ? &settings->quirks_on : &settings->quirks_off) &= ~(UINT64_C(1) << quirk);
        } else if (is_word(item, "help")) {
            quirks_print_help();
        } else if (item.length) {
            ignore(variable, item,
                   "help, and the names that it prints, with or without a - before");
        }
    }
}

static VkConformanceVersion read_conformance_version(const char *variable)
{
    const struct word word = read_word(variable);
    uint32_t parts[4] = {0}, part = 0;
    bool valid = true, has_digit = false;
    for (size_t i = 0; valid && i < word.length; i++) {
        const bool is_digit = isdigit((unsigned char)word.text[i]);
        if (is_digit)
            parts[part] = parts[part] * 10 + (uint32_t)(word.text[i] - '0');
        valid = is_digit ? parts[part] <= UINT8_MAX
                         : word.text[i] == '.' && has_digit && ++part < ARRAY_SIZE(parts);
        has_digit = is_digit;
    }
    if (valid && has_digit && part == 3)
        return (VkConformanceVersion){(uint8_t)parts[0], (uint8_t)parts[1], (uint8_t)parts[2],
                                      (uint8_t)parts[3]};
    if (word.length)
        ignore(variable, word, "four numbers up to 255, such as 1.3.0.0");
    return (VkConformanceVersion){0};
}

struct settings settings_read(void)
{
    struct settings settings = {
        .debug = read_flags("VKONGL_DEBUG", debug_choices),
        .bindless = read_one("VKONGL_BINDLESS", bindless_choices),
        .gl_profile = read_one("VKONGL_GL_PROFILE", profile_choices),
        .minor_version = read_one("VKONGL_API_VERSION", version_choices),
        .claims_descriptor_indexing = read_one("VKONGL_DESCRIPTOR_INDEXING", claim_choices),
        .conformance_version = read_conformance_version("VKONGL_CONFORMANCE_VERSION"),
    };
    read_quirks("VKONGL_QUIRKS", &settings);
    if (settings.debug & DEBUG_HELP) {
        log_message(LOG_INFO, "VKONGL_DEBUG is a comma-separated list of:");
        for (const struct choice *choice = debug_choices; choice->name; choice++)
            log_message(LOG_INFO, "  %-9s %s", choice->name, choice->help);
    }
    return settings;
}

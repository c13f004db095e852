/* The table of workarounds. Both the translator and the GL floors ask it, so it lies under them. */
#pragma once

#include "util/macros.h"

enum gl_driver {
#define DRIVER(name, renderer) DRIVER_##name,
#define FAULT(name, drivers, where, topics, reason)
#include "util/quirks.def"
#undef DRIVER
#undef FAULT
    DRIVER_COUNT,
};

enum quirk {
#define DRIVER(name, renderer)
#define FAULT(name, drivers, where, topics, reason) QUIRK_##name,
#include "util/quirks.def"
#undef DRIVER
#undef FAULT
    QUIRK_COUNT,
};

_Static_assert(QUIRK_COUNT <= 64, "a set of quirks is one word");

/* The holder is a gl_caps or a shader_limits. */
#define QUIRK(holder, name) (((holder)->quirks >> QUIRK_##name & 1) != 0)

/* What a quirk bears on. A failed self-check tries those of its own topics. */
enum quirk_topic {
    TOPIC_MEMORY = 1 << 0,
    TOPIC_TRANSFERS = 1 << 1,
    TOPIC_IMAGES = 1 << 2,
    TOPIC_DESCRIPTORS = 1 << 3,
    TOPIC_SHADERS = 1 << 4,
    TOPIC_DRAWS = 1 << 5,
    TOPIC_BARRIERS = 1 << 6,
    TOPIC_PROCESS = 1 << 7,
};

struct quirk_info {
    const char *name;
    uint32_t drivers; /* a bit for each gl_driver */
    bool works_anywhere;
    uint32_t topics;
    const char *reason;
};

extern const struct quirk_info quirk_table[QUIRK_COUNT];

/* A bit for each gl_driver that a GL_RENDERER string matches. */
uint32_t quirks_match_drivers(const char *renderer, const char *version);
/* A driver that is only imitated brings the quirks that work anywhere. */
uint64_t quirks_of_drivers(uint32_t drivers, uint32_t imitated);

/* Logs one line for each row. */
void quirks_print_help(void);

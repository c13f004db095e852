/* What the Vulkan and the GL side share: the scene's figures, and talking to scripts/bench. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIDE 100
#define MATERIALS 64
#define MATERIAL_STRIDE 256
#define PICTURES 8
#define PIPELINES 4
#define INDIRECT_DRAWS (SIDE * SIDE)

/* What changes before each draw. */
enum change {
    CHANGE_NOTHING,
    CHANGE_BY_PUSH,
    CHANGE_BY_SETS,
    CHANGE_CONSTANTS,
    CHANGE_SETS_AND_CONSTANTS,
    CHANGE_PIPELINE,
    CHANGE_INDIRECT,           /* nothing, but each draw is indirect, from mapped memory */
    CHANGE_INDIRECT_ON_DEVICE, /* and from memory that only the device has */
};

#define DRAW_CASES(run)                                                                            \
    {"same", run, CHANGE_NOTHING}, {"push", run, CHANGE_BY_PUSH}, {"sets", run, CHANGE_BY_SETS},   \
        {"constants", run, CHANGE_CONSTANTS}, {"pipelines", run, CHANGE_PIPELINE},                 \
        {"mixed", run, CHANGE_SETS_AND_CONSTANTS}, {"indirect", run, CHANGE_INDIRECT},             \
    {                                                                                              \
        "indirect-device", run, CHANGE_INDIRECT_ON_DEVICE                                          \
    }

static inline bool changes_material(enum change change)
{
    return change == CHANGE_BY_PUSH || change == CHANGE_BY_SETS ||
           change == CHANGE_SETS_AND_CONSTANTS;
}

static inline bool changes_constant(enum change change)
{
    return change == CHANGE_CONSTANTS || change == CHANGE_SETS_AND_CONSTANTS;
}

/* Pipeline n adds n to the blue byte. Neither state changes the picture. */
static inline bool blends(uint32_t pipeline)
{
    return pipeline & 1;
}

static inline bool culls(uint32_t pipeline)
{
    return pipeline & 2;
}

/* Each is a byte value, for index `draw` of the materials, the pictures or the constants. */
static inline uint8_t red_of(uint32_t draw)
{
    return (uint8_t)(3 + 4 * (draw % MATERIALS));
}

static inline uint8_t green_of(uint32_t draw)
{
    return (uint8_t)(15 + 30 * (draw % PICTURES));
}

static inline uint8_t blue_of(uint32_t draw)
{
    return (uint8_t)(1 + draw % 251);
}

struct figures {
    double first, second;
};

struct bench_case {
    const char *name;
    struct figures (*run)(uint32_t variant, uint32_t count);
    uint32_t variant;
};

/* Four words for each of INDIRECT_DRAWS, as both APIs read them. */
void fill_indirect_draws(uint32_t (*draws)[4]);

/* Ends the program unless every RGBA pixel is that of the last draw that covers it, or the lane
 * draws nothing. */
void check_pixels(const uint8_t *pixels, enum change change, uint32_t draw_count);

/* Answers each line "NAME COUNT" of the input with a line "= FIRST SECOND". */
int serve(const struct bench_case *cases, size_t case_count);

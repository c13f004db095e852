/* What the Vulkan and the GL side share: the scene's figures, and talking to scripts/bench. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define SIDE 100
#define MATERIALS 64
#define MATERIAL_STRIDE 256
#define PICTURES 8

/* What changes before each draw. */
enum change {
    CHANGE_NOTHING,
    CHANGE_BY_PUSH,
    CHANGE_BY_SETS,
    CHANGE_CONSTANTS,
};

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

/* Ends the program unless every RGBA pixel is that of the last draw that covers it. */
void check_pixels(const uint8_t *pixels, enum change change, uint32_t draw_count);

/* Answers each line "NAME COUNT" of the input with a line "= FIRST SECOND". */
int serve(const struct bench_case *cases, size_t case_count);

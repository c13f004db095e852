/* A reference for the uncompressed colour formats, worked out from their names alone. */
#pragma once

#include "support/test.h"

enum numeric {
    UNORM,
    SNORM,
    USCALED,
    SSCALED,
    UINT,
    SINT,
    SRGB,
    SFLOAT,
    UFLOAT
};

struct color_format {
    VkFormat format; /* UNDEFINED ends the list */
    enum numeric numeric;
    uint32_t bytes;
    uint32_t shift[5], bits[5]; /* of red, green, blue, alpha and a shared exponent */
    VkFormatProperties properties;
};

/* Steps through the formats that the device offers in any way. */
const struct color_format *color_formats(void);
#define FOR_EACH_COLOR_FORMAT(f)                                                                   \
    for (const struct color_format *f = color_formats(); f->format; f++)
#define HAS_FEATURE(f, where, name)                                                                \
    ((f)->properties.where##Features & VK_FORMAT_FEATURE_##name##_BIT)

bool is_integer(const struct color_format *format);
/* "", "u" or "i", for GLSL's types. */
const char *glsl_prefix(const struct color_format *format);

/* One texel whose channels are finite and differ from one another. */
const uint8_t *sample_texel(void);
/* As a shader would see it. */
VkClearColorValue decode_texel(const struct color_format *format, const void *texel);
/* Floating-point channels may differ by the given part of 1, or of their size if that is more. */
void expect_texel(const struct color_format *format, const void *actual, VkClearColorValue expected,
                  double tolerance);

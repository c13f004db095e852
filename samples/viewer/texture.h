/* Grey, tiling, mipmapped patterns, which each object tints. */
#pragma once

#include "common/resource.h"

enum pattern {
    PATTERN_TILES,
    PATTERN_CHECKS,
    PATTERN_STRIPES,
    PATTERN_DOTS,
    PATTERN_MARBLE,
    PATTERN_ZIGZAG,
    PATTERN_COUNT,
};

struct image texture_create(const struct gpu *gpu, enum pattern pattern);

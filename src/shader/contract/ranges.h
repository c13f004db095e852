/* Who keeps a block's accesses within its descriptor's range. */
#pragma once

#include "shader/contract/request.h"
#include "util/quirks.h"

/* GL itself promises only to stay within the buffer object, which is a whole allocation. Where this
 * holds it reads zero and drops writes from the range's end on, and in a block with no buffer. */
static inline bool gl_checks_ranges(const struct shader_limits *limits)
{
    return QUIRK(limits, range_checks_are_doubled) && !QUIRK(limits, range_checks_are_loose);
}

/* Elsewhere, replay makes a uniform block as long as its slot's element_count, in bytes. That is at
 * most this. */
#define MAX_PADDED_BYTES 65536

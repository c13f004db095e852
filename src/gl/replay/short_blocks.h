/* A robust shader reads the constant places of a uniform block unchecked. In the rare case of a
 * range that ends before them, it gets a copy with zeros after it. */
#pragma once

#include "gl/resource/memory.h"
#include "gl/thread/context.h"

/* The copy is a GL buffer that is made at first use, and goes with the context. */
struct gl_span gl_pad_block(struct gl_context *context, GLuint *copy, struct gl_span range,
                            uint64_t range_bytes, uint64_t padded_bytes);

/* Writing the host's bytes to a GL buffer, in order with the GPU's work and with no wait for it. */
#pragma once

#include "gl/resource/memory.h"

void gl_upload(struct gl_context *context, struct gl_span target, const void *bytes,
               uint64_t size_bytes);
void gl_fill(struct gl_context *context, struct gl_span target, uint32_t word, uint64_t size_bytes);

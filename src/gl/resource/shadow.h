/* Coherent memory for a GL without persistent mapping.
 *
 * The program maps a plain allocation. A snapshot holds what the GL buffer is known to contain, so
 * comparing against it tells which pages the host has written, and which bytes the device has. */
#pragma once

#include "gl/resource/memory.h"

/* Sets memory->shadow and memory->map. */
VkResult gl_shadow_create(struct gl_memory *memory);
void gl_shadow_destroy(struct gl_context *context, struct gl_memory *memory);

/* What the GL buffer holds in a range that is in use, or NULL if the device may have changed it. */
const void *gl_shadow_peek(const struct gl_memory *memory, uint64_t offset);

/* After this, the host's latest writes are looked for again. */
void gl_shadows_begin_round(struct gl_context *context);

/* Waits for GL, and gives the host the bytes that the device has changed. */
void gl_shadows_write_back(struct gl_context *context);

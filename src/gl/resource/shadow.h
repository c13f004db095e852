/* Coherent memory for a GL without persistent mapping.
 *
 * The program maps a plain allocation. A snapshot holds what the GL buffer is known to contain, so
 * comparing against it tells which pages the host has written, and which bytes the device has. */
#pragma once

#include "gl/resource/memory.h"

/* Sets memory->shadow and memory->map. Imported pages take the place of the plain allocation. */
VkResult gl_shadow_create(struct gl_context *context, struct gl_memory *memory);
void gl_shadow_destroy(struct gl_context *context, struct gl_memory *memory);

/* Takes a range that is not empty and lies inside the memory. */
void gl_shadow_use(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                   uint64_t size, bool write);

/* After this, the host's latest writes are looked for again. */
void gl_shadows_begin_round(struct gl_context *context);

/* Has the GPU put aside the pages that it may have written. Returns a number for them. */
uint64_t gl_shadows_start_write_back(struct gl_context *context);

/* Gives the host the bytes that the device changed, up to those of that number. It waits for GL
 * unless a later fence has passed. */
void gl_shadows_finish_write_backs(struct gl_context *context, uint64_t number);

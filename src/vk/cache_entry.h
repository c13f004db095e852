/* One program in a pipeline cache's data. The bytes come from a file, so nothing in them is
 * trusted.
 *
 * After the head come the slots, each stage's GLSL with its terminator, and GL's program binary. */
#pragma once

#include "gl/resource/program.h"

struct cache_entry {
    struct hash checksum; /* of all that follows it */
    struct hash key;
    struct shader_interface interface;
    uint32_t glsl_bytes[STAGE_COUNT];
    uint32_t binary_format;
    uint32_t binary_bytes;
};

size_t cache_entry_size(const struct shader_program *shader, const struct gl_binary *binary);
void cache_entry_write(void *bytes, struct hash key, const struct shader_program *shader,
                       const struct gl_binary *binary);

/* Returns the size of the entry at the start of the bytes, or 0 if it is cut short or damaged. */
size_t cache_entry_measure(const void *bytes, size_t size_bytes, struct hash *key);

/* Takes a measured entry. Fails if it could lead replay out of bounds, or there is no memory. */
bool cache_entry_read(const void *bytes, const struct shader_request *request,
                      struct shader_program *shader, struct gl_binary *binary);

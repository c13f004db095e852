/* Push constants are written one after another into mapped buffers, and a draw binds its range. */
#pragma once

#include <string.h>

#include "gl/replay/replay_state.h"

#define PUSH_CHUNK_BYTES (UINT32_C(256) << 10)

/* Gives the active pipeline's push block its slot. */
void replay_bind_pushes(struct gl_replay *replay, const struct shader_interface *interface);

/* The same with no call to GL. Returns false if the current chunk has no room. */
static inline bool replay_bind_pushes_in_chunk(struct gl_replay *replay, struct bind_point *point,
                                               const struct shader_interface *interface)
{
    struct push_ring *ring = &replay->pushes;
    const uint32_t size_bytes = 16 * interface->vec4_count[WORDS_PUSH];
    if (point->placed_bytes < size_bytes) {
        const uint32_t stride = (uint32_t)align_up_to_power(
            size_bytes, replay->block_rules[SLOT_UNIFORM_BLOCK].alignment);
        if (UNLIKELY(ring->free_bytes < stride))
            return false;

        struct push_chunk *chunk = &ring->chunks[ring->current];
        const uint32_t offset = PUSH_CHUNK_BYTES - ring->free_bytes;
        ring->free_bytes -= stride;
        chunk->serial = replay->context->serial;
        for (uint32_t at = 0; at < size_bytes; at += 16)
            memcpy(chunk->bytes + offset + at, (const char *)point->push_constants + at, 16);
        point->placed = (struct gl_span){chunk->name, offset};
        point->placed_bytes = size_bytes;
    }
    gl_slots_set_buffer(&replay->slots, SLOT_UNIFORM_BLOCK, interface->push_block, point->placed,
                        point->placed_bytes);
    return true;
}

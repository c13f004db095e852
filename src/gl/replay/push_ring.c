#include "gl/replay/push_ring.h"

#include <string.h>

#include "gl/replay/queue.h"
#include "gl/thread/device_state.h"

#define CHUNK_BYTES (UINT32_C(256) << 10)
#define MAPPING (GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT)

/* GL keeps a deleted buffer until the GPU has done with it, so nothing waits here. */
static void replace_chunk(struct gl_replay *replay, struct push_chunk *chunk)
{
    const GLuint old = chunk->name;
    glCreateBuffers(1, &chunk->name);
    glNamedBufferStorage(chunk->name, CHUNK_BYTES, NULL, MAPPING);
    chunk->bytes = glMapNamedBufferRange(chunk->name, 0, CHUNK_BYTES, MAPPING);
    if (!old)
        return;
    glDeleteBuffers(1, &old);
    replay->context->was_borrowed = true;
    for (uint32_t point = 0; point < BIND_POINT_COUNT; point++)
        replay->state.points[point].placed_bytes =
            replay->rendering.state_at_begin.points[point].placed_bytes = 0;
}

static void take_next_chunk(struct gl_replay *replay)
{
    struct push_ring *ring = &replay->pushes;
    const uint64_t completed = gl_queue_completed(replay->context->device);
    uint32_t idle = 0;
    while (idle < PUSH_CHUNKS && ring->chunks[idle].serial > completed)
        idle++;
    ring->current = idle < PUSH_CHUNKS ? idle : (ring->current + 1) % PUSH_CHUNKS;
    ring->free_bytes = CHUNK_BYTES;
    if (idle == PUSH_CHUNKS || !ring->chunks[idle].bytes)
        replace_chunk(replay, &ring->chunks[ring->current]);
}

static void place(struct gl_replay *replay, struct bind_point *point, uint32_t size_bytes)
{
    struct push_ring *ring = &replay->pushes;
    const uint32_t alignment = (uint32_t)replay->context->caps->limits.uniform_alignment;
    const uint32_t stride = (size_bytes + alignment - 1) & -alignment;
    if (UNLIKELY(ring->free_bytes < stride))
        take_next_chunk(replay);
    struct push_chunk *chunk = &ring->chunks[ring->current];
    if (UNLIKELY(!chunk->bytes)) {
        gl_context_lose(replay->context, "GL has no memory for push constants");
        return;
    }

    const uint32_t offset = CHUNK_BYTES - ring->free_bytes;
    ring->free_bytes -= stride;
    chunk->serial = replay->context->device->executing->serial;
    memcpy(chunk->bytes + offset, point->push_constants, size_bytes);
    point->placed = (struct gl_span){chunk->name, offset};
    point->placed_bytes = size_bytes;
}

void replay_bind_pushes(struct gl_replay *replay, const struct shader_interface *interface)
{
    struct bind_point *point = &replay->state.points[replay->active_point];
    const uint32_t size_bytes = 16 * interface->vec4_count[WORDS_PUSH];
    if (point->placed_bytes < size_bytes)
        place(replay, point, size_bytes);
    gl_slots_set_buffer(&replay->slots.blocks[SLOT_UNIFORM_BLOCK], interface->push_block,
                        point->placed, point->placed_bytes);
}

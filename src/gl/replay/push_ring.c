#include "gl/replay/push_ring.h"

#include "gl/replay/queue.h"

#define MAPPING (GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT)

/* GL keeps a deleted buffer until the GPU has done with it, so nothing waits here. */
static void replace_chunk(struct gl_replay *replay, struct push_chunk *chunk)
{
    const GLuint old = chunk->name;
    glCreateBuffers(1, &chunk->name);
    glNamedBufferStorage(chunk->name, PUSH_CHUNK_BYTES, NULL, MAPPING);
    chunk->bytes = glMapNamedBufferRange(chunk->name, 0, PUSH_CHUNK_BYTES, MAPPING);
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
    if (idle == PUSH_CHUNKS || !ring->chunks[idle].bytes)
        replace_chunk(replay, &ring->chunks[ring->current]);
    ring->free_bytes = ring->chunks[ring->current].bytes ? PUSH_CHUNK_BYTES : 0;
}

void replay_bind_pushes(struct gl_replay *replay, const struct shader_interface *interface)
{
    struct bind_point *point = &replay->state.points[replay->active_point];
    if (replay_bind_pushes_in_chunk(replay, point, interface))
        return;
    take_next_chunk(replay);
    if (!replay_bind_pushes_in_chunk(replay, point, interface))
        gl_context_lose(replay->context, "GL has no memory for push constants");
}

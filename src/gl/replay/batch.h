/* The batch: draws that GL has not been given yet, since the next may join them. */
#pragma once

#include "gl/replay/replay_state.h"

GLenum replay_primitive_mode(const struct gl_replay *replay);

/* Gives GL the direct draws of the batch, which stays open. */
void batch_run(struct draw_batch *batch);
/* Gives GL any draws, and closes the batch. */
void replay_flush_batch(struct gl_replay *replay);

static inline void batch_empty(struct draw_batch *batch)
{
    if (UNLIKELY(batch->count))
        batch_run(batch);
}

/* For a draw that has been prepared. */
void replay_add_to_batch(struct gl_replay *replay, const struct draw *draw, bool indexed);

static inline const void *replay_index_pointer(const struct gl_replay *replay, uint32_t first)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes a buffer offset as a pointer */
    return (const void *)(replay->index_offset + (intptr_t)first * replay->state.index_bytes);
}

/* A multi-draw has no instances. */
static inline bool draw_is_single(const struct draw *draw)
{
    return draw->instance_count == 1 && !draw->first_instance;
}

static inline bool batch_continues_with(const struct draw_batch *batch, const struct draw *draw,
                                        bool indexed)
{
    const uint32_t last = batch->count - 1;
    return batch->whole_multiple &&
           (uint32_t)batch->firsts[last] + (uint32_t)batch->counts[last] == draw->first &&
           (!indexed || batch->vertex_offsets[last] == draw->vertex_offset) &&
           (uint32_t)batch->counts[last] % batch->whole_multiple == 0 &&
           draw->count <= (uint32_t)(INT32_MAX - batch->counts[last]);
}

static ALWAYS_INLINE void batch_append(struct gl_replay *replay, const struct draw *draw,
                                       bool indexed)
{
    struct draw_batch *batch = &replay->batch;
    const uint32_t at = batch->count;
    if (at && batch_continues_with(batch, draw, indexed)) {
        batch->counts[at - 1] += (GLsizei)draw->count;
        return;
    }
    batch->count = at + 1;
    batch->firsts[at] = (GLint)draw->first;
    batch->counts[at] = (GLsizei)draw->count;
    if (indexed) {
        batch->index_offsets[at] = replay_index_pointer(replay, draw->first);
        batch->vertex_offsets[at] = draw->vertex_offset;
    }
    if (UNLIKELY(at + 1 == MAX_BATCHED_DRAWS))
        batch_run(batch);
}

/* For a draw that could have joined the batch, which is empty. */
static ALWAYS_INLINE void batch_bypass(const struct gl_replay *replay, const struct draw *draw,
                                       bool indexed)
{
    const struct draw_batch *batch = &replay->batch;
    if (indexed)
        glDrawElementsBaseVertex(batch->mode, (GLsizei)draw->count, batch->index_type,
                                 replay_index_pointer(replay, draw->first), draw->vertex_offset);
    else
        glDrawArrays(batch->mode, (GLint)draw->first, (GLsizei)draw->count);
}

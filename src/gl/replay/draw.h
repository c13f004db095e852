/* Direct draws and dispatches. */
#pragma once

#include "gl/replay/batch.h"

/* Gives GL whatever is dirty for the bind point. Returns false if there is nothing to run. */
bool replay_prepare(struct gl_replay *replay, uint32_t bind_point);
void replay_draw_anew(struct gl_replay *replay, const struct draw *draw, bool indexed);
void replay_set_draw_parameters(struct gl_replay *replay, const struct draw *draw, bool indexed);
void replay_dispatch(struct gl_replay *replay, const struct cmd_dispatch *command);
void replay_dispatch_indirect(struct gl_replay *replay,
                              const struct cmd_dispatch_indirect *command);

static inline GLenum replay_index_type(const struct gl_replay *replay)
{
    uint32_t bytes = replay->state.index_bytes;
    return bytes == 4 ? GL_UNSIGNED_INT : bytes == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE;
}

/* A batch that is still open was prepared, and nothing has called GL since. */
static inline bool replay_prepare_draw(struct gl_replay *replay)
{
    if (!replay->dirty && replay->batch.count)
        return true;
    replay_flush_batch(replay);
    return replay_prepare(replay, VK_PIPELINE_BIND_POINT_GRAPHICS);
}

/* Most draws differ from the one before in their range, descriptors and push constants at most, and
 * join its batch with no look at the rest of the state. */
static ALWAYS_INLINE void replay_draw(struct gl_replay *replay, const struct draw *draw,
                                      bool indexed)
{
    const struct draw_batch *batch = &replay->batch;
    if (batch->open_to == (indexed ? OP_DRAW_INDEXED : OP_DRAW) && draw_is_single(draw) &&
        draw->count) {
        if (batch->reads_first_vertex)
            replay_set_draw_parameters(replay, draw, indexed);
        if (!replay->dirty || replay_rebind(replay)) {
            batch_append(replay, draw, indexed);
            return;
        }
    }
    replay_draw_anew(replay, draw, indexed);
}

/* Direct draws and dispatches. */
#pragma once

#include "gl/replay/batch.h"
#include "gl/replay/rebind.h"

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

/* For an open batch, whose sets are in their slots. Returns false, and does nothing, for a change
 * that needs replay_prepare(). */
bool replay_catch_up(struct gl_replay *replay);

/* Most draws follow one of their kind, and need no look at what has not changed. `is_last` says
 * that no draw comes right after, so that this one has none to wait for. Returns whether it has
 * bypassed the batch. */
static ALWAYS_INLINE bool replay_draw(struct gl_replay *replay, const struct draw *draw,
                                      bool indexed, bool is_last)
{
    struct draw_batch *batch = &replay->batch;
    if (batch->open_to != (indexed ? OP_DRAW_INDEXED : OP_DRAW) || !draw_is_single(draw) ||
        !draw->count) {
        replay_draw_anew(replay, draw, indexed);
        return false;
    }
    if (batch->reads_first_vertex)
        replay_set_draw_parameters(replay, draw, indexed);
    bool has_changed =
        (replay->dirty & DIRTY_ALL_SETS) &&
        replay_rebind_sets(replay, &replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS]);
    if (replay->dirty | replay->slots.changed_kinds) {
        if (!replay_catch_up(replay)) {
            replay_draw_anew(replay, draw, indexed);
            return false;
        }
        has_changed = true;
    }
    if (!has_changed || !is_last) {
        batch_append(replay, draw, indexed);
        return false;
    }
    batch_bypass(replay, draw, indexed);
    return true;
}

/* Direct draws and dispatches. */
#pragma once

#include "gl/replay/replay_state.h"

/* Gives GL whatever is dirty for the bind point. Returns false if there is nothing to run. */
bool replay_prepare(struct gl_replay *replay, uint32_t bind_point);
void replay_draw(struct gl_replay *replay, const struct draw *draw, bool indexed);
void replay_flush_batch(struct gl_replay *replay);
void replay_dispatch(struct gl_replay *replay, const struct cmd_dispatch *command);
void replay_dispatch_indirect(struct gl_replay *replay,
                              const struct cmd_dispatch_indirect *command);
GLenum replay_primitive_mode(const struct gl_replay *replay);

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

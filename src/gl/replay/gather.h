/* Buffers that share one block. Where they lie in one GL buffer the block shows them in place.
 * Otherwise they are copied side by side before a command, and what it changed goes back after. */
#pragma once

#include "gl/replay/params.h"

/* The walk over the bindings notes each gathered buffer, and each storage block that may overlap
 * one. Then the gathering binds the pools, and sets each member's place in the params. */
void replay_note_buffer(struct gl_replay *replay, const struct shader_slot *slot,
                        struct buffer_bytes bytes);
void replay_gather(struct gl_replay *replay);

void replay_scatter_now(struct gl_replay *replay);

/* Comes between a draw or a dispatch and whatever follows it. It may borrow the context. */
static inline void replay_scatter(struct gl_replay *replay)
{
    if (UNLIKELY(replay->detours.gather.is_written))
        replay_scatter_now(replay);
}

void gl_gather_finish(struct gl_gather *gather);

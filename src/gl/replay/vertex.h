/* Vertex and index buffers. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_emit_vertex_layout(struct gl_replay *replay);
void replay_emit_vertex_buffers(struct gl_replay *replay);
void replay_emit_index_buffer(struct gl_replay *replay);
void replay_bind_zero_indices(struct gl_replay *replay, uint64_t index_count);

/* A vertex array would keep freed memory alive. */
void replay_unbind_vertex_buffers(struct gl_replay *replay);

/* For shadowed memory. With no draw, the buffers are used whole. */
void replay_use_vertex_memory(struct gl_replay *replay, const struct draw *draw, bool indexed);
bool replay_has_large_shadowed_input(const struct gl_replay *replay, bool indexed);

/* The shader's draw input reads as zeros, or as the two words at a place in an indirect command. */
bool replay_can_feed_draw_input(const struct gl_replay *replay);
/* It may end the batch. With a stride, a draw's first instance chooses the command. */
void replay_feed_draw_input(struct gl_replay *replay, struct gl_span bases, uint32_t stride);
bool replay_has_instanced_input(const struct gl_replay *replay);

static inline void replay_stop_draw_input(struct gl_replay *replay)
{
    if (UNLIKELY(replay->draw_input.is_fed))
        replay->dirty |= BIT(GROUP_VERTEX_BUFFERS);
}

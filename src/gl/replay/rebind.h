/* The short way from descriptors and push constants to GL, for the pipelines that most draws have:
 * each slot is a block or a texture unit, and holds one descriptor as it is. It adds binds to the
 * batch, and changes none of GL's state. What it cannot serve, such as a null descriptor or a
 * view's first use, stays dirty. */
#pragma once

#include "gl/replay/push_ring.h"

#define DIRTY_REBINDABLE (DIRTY_ALL_SETS | DIRTY_PUSHES)

void replay_rebind_sets(struct gl_replay *replay, const struct bind_point *point);
void replay_rebind_push_block(struct gl_replay *replay, struct bind_point *point);

/* GL has to have the bind point's program. */
static ALWAYS_INLINE void replay_rebind_pushes(struct gl_replay *replay, struct bind_point *point)
{
    const struct gl_program *program = point->pipeline->program;
    const GLint location = program->word_locations[WORDS_PUSH];
    const uint32_t word_count = 4 * program->shader.interface.vec4_count[WORDS_PUSH];
    struct bind_calls *list = &replay->batch.binds;
    if (UNLIKELY(!point->pipeline->is_plain || !bind_calls_have_room(list, word_count)))
        return;
    if (program->shader.interface.push_block != SHADER_NONE) {
        replay_rebind_push_block(replay, point);
        return;
    }
    replay->dirty &= ~DIRTY_PUSHES;
    if (location < 0)
        return;
    uint32_t *given = program->words[WORDS_PUSH];
    GLuint *waiting =
        &list->names[bind_calls_add(list, BIND_WORDS, replay->batch.count, location, word_count)];
    for (size_t i = 0; i < word_count; i += 4) {
        memcpy(&waiting[i], &point->push_constants[i], 16);
        memcpy(&given[i], &point->push_constants[i], 16);
    }
}

/* For a draw that follows another in the batch. Returns whether nothing is dirty any more. */
static ALWAYS_INLINE bool replay_rebind(struct gl_replay *replay)
{
    struct bind_point *point = &replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS];
    if (replay->dirty & ~DIRTY_REBINDABLE)
        return false;
    if (replay->dirty & DIRTY_ALL_SETS)
        replay_rebind_sets(replay, point);
    if (replay->dirty == DIRTY_PUSHES)
        replay_rebind_pushes(replay, point);
    return !replay->dirty;
}

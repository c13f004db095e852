/* Conditional rendering. GL's condition is an occlusion query, so a word of a buffer is turned into
 * one: a triangle that takes it as its vertex input is drawn, or not, to a single pixel. */
#pragma once

#include "gl/resource/memory.h"
#include "gl/thread/context.h"

/* It borrows the context. */
void gl_condition_begin(struct gl_context *context, struct gl_span word, bool inverted);
void gl_condition_end(struct gl_context *context);

/* Whether the next GL commands obey the condition, if there is one. */
static inline void gl_condition_apply(struct gl_context *context, bool obey)
{
    struct gl_condition *condition = &context->condition;
    obey &= condition->is_begun;
    if (LIKELY(obey == condition->is_applied))
        return;
    if (obey)
        glBeginConditionalRender(condition->query, GL_QUERY_WAIT);
    else
        glEndConditionalRender();
    condition->is_applied = obey;
}

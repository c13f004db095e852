/* Binds that wait in the batch, between its draws. Working out many draws before GL is given any
 * keeps our code and GL's from pushing each other out of the processor's caches. */
#pragma once

#include "gl/resource/memory.h"
#include "gl/thread/context.h"

#define MAX_WAITING_VALUES 1024

enum bind_kind {
    BIND_UNIFORM_BLOCKS = SLOT_UNIFORM_BLOCK,
    BIND_STORAGE_BLOCKS = SLOT_STORAGE_BLOCK,
    BIND_TEXTURES,
    BIND_SAMPLERS,
    BIND_WORDS, /* of a uniform array */
};

struct bind_call {
    uint16_t kind;
    uint16_t draws_before;
    uint16_t first_value, value_count;
    GLint target; /* the first slot, or the uniform's location */
};

struct bind_calls {
    uint32_t count, value_count;
    struct bind_call calls[MAX_WAITING_VALUES];
    GLuint names[MAX_WAITING_VALUES]; /* or words */
    GLintptr offsets[MAX_WAITING_VALUES];
    GLsizeiptr sizes[MAX_WAITING_VALUES];
};

/* Returns where its values go. The caller sees to it that there is room. */
static inline uint32_t bind_calls_add(struct bind_calls *list, enum bind_kind kind,
                                      uint32_t draws_before, GLint target, uint32_t value_count)
{
    const uint32_t first = list->value_count;
    list->calls[list->count++] = (struct bind_call){(uint16_t)kind, (uint16_t)draws_before,
                                                    (uint16_t)first, (uint16_t)value_count, target};
    list->value_count += value_count;
    return first;
}

/* Neighbouring slots become one multi-bind. */
static inline uint32_t bind_calls_add_slot(struct bind_calls *list, enum bind_kind kind,
                                           uint32_t draws_before, uint32_t slot)
{
    if (list->count) {
        struct bind_call *last = &list->calls[list->count - 1];
        if (last->kind == kind && last->draws_before == draws_before &&
            (uint32_t)last->target + last->value_count == slot) {
            last->value_count++;
            return list->value_count++;
        }
    }
    return bind_calls_add(list, kind, draws_before, (GLint)slot, 1);
}

static inline void bind_call_run(const struct bind_calls *list, const struct bind_call *call)
{
    const uint32_t at = call->first_value;
    const GLuint slot = (GLuint)call->target;
    switch (call->kind) {
    case BIND_TEXTURES:
        glBindTextures(slot, call->value_count, &list->names[at]);
        break;
    case BIND_SAMPLERS:
        glBindSamplers(slot, call->value_count, &list->names[at]);
        break;
    case BIND_WORDS:
        glUniform4uiv(call->target, call->value_count / 4, &list->names[at]);
        break;
    default:
        glBindBuffersRange(
            call->kind == BIND_UNIFORM_BLOCKS ? GL_UNIFORM_BUFFER : GL_SHADER_STORAGE_BUFFER, slot,
            call->value_count, &list->names[at], &list->offsets[at], &list->sizes[at]);
    }
}

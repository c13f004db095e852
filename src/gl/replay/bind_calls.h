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
    enum bind_kind kind;
    uint32_t draws_before;
    uint32_t value_count; /* they follow those of the call before */
    GLint target;         /* the first slot, or the uniform's location */
};

struct bind_calls {
    uint32_t count, value_count;
    uint32_t sequel; /* the bind_key() that would lengthen the last call; 0 if a draw follows it */
    struct bind_call calls[MAX_WAITING_VALUES];
    GLuint names[MAX_WAITING_VALUES]; /* or words */
    GLintptr offsets[MAX_WAITING_VALUES];
    GLsizeiptr sizes[MAX_WAITING_VALUES];
};

static inline uint32_t bind_key(enum bind_kind kind, uint32_t slot)
{
    return ((uint32_t)kind + 1) << 16 | slot;
}

static inline bool bind_calls_have_room(const struct bind_calls *list, uint32_t value_count)
{
    return list->value_count + value_count <= MAX_WAITING_VALUES;
}

/* Returns where its values go. */
static inline uint32_t bind_calls_add(struct bind_calls *list, enum bind_kind kind,
                                      uint32_t draws_before, GLint target, uint32_t value_count)
{
    const uint32_t first = list->value_count;
    list->value_count = first + value_count;
    list->sequel = bind_key(kind, 0) + (kind == BIND_WORDS ? 0 : (uint32_t)target + 1);
    list->calls[list->count++] = (struct bind_call){kind, draws_before, value_count, target};
    return first;
}

/* Neighbouring slots become one multi-bind. */
static inline uint32_t bind_calls_add_slot(struct bind_calls *list, enum bind_kind kind,
                                           uint32_t draws_before, uint32_t slot)
{
    if (list->sequel != bind_key(kind, slot))
        return bind_calls_add(list, kind, draws_before, (GLint)slot, 1);
    list->sequel++;
    list->calls[list->count - 1].value_count++;
    return list->value_count++;
}

static inline void bind_call_run(const struct bind_calls *list, const struct bind_call *call,
                                 size_t at)
{
    const GLuint slot = (GLuint)call->target;
    const GLsizei count = (GLsizei)call->value_count;
    if (call->kind == BIND_WORDS)
        glUniform4uiv(call->target, (GLsizei)(call->value_count / 4), &list->names[at]);
    else if (call->kind == BIND_TEXTURES)
        glBindTextures(slot, count, &list->names[at]);
    else if (call->kind == BIND_SAMPLERS)
        glBindSamplers(slot, count, &list->names[at]);
    else
        glBindBuffersRange(call->kind == BIND_UNIFORM_BLOCKS ? GL_UNIFORM_BUFFER
                                                             : GL_SHADER_STORAGE_BUFFER,
                           slot, count, &list->names[at], &list->offsets[at], &list->sizes[at]);
}

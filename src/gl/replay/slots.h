/* The cache of GL's binding points. Changes gather here and go to GL as multi-binds. */
#pragma once

#include "gl/resource/memory.h"
#include "gl/thread/context.h"

/* The kinds of binding point are the bound slot_classes, and this one. */
enum {
    SLOT_SAMPLER = SLOT_BOUND_CLASS_COUNT,
    SLOT_KIND_COUNT
};

struct slot_range {
    uint32_t first, end;
};

/* A read-only storage buffer that a shader reads as a texture. */
struct buffer_texture {
    GLuint texture;
    struct gl_span span;
    GLsizeiptr size;
};

struct gl_slots {
    uint32_t changed_kinds;
    struct slot_range changed[SLOT_KIND_COUNT]; /* of those kinds alone */
    GLuint names[SLOT_KIND_COUNT][GL_CAPS_MAX_SLOTS];
    GLintptr offsets[2][GL_CAPS_MAX_SLOTS]; /* of the two kinds of block */
    GLsizeiptr sizes[2][GL_CAPS_MAX_SLOTS];
    GLenum image_formats[GL_CAPS_MAX_SLOTS];
    struct buffer_texture buffer_textures[GL_CAPS_MAX_SLOTS];
    bool has_buffer_textures;
    GLuint padded_blocks[GL_CAPS_MAX_SLOTS]; /* see short_blocks.h */
};

/* After this no slot is taken to hold anything. GL names are reused, so it follows each deletion.
 */
void gl_slots_forget(struct gl_slots *slots);
void gl_slots_flush(const struct gl_caps *caps, struct gl_slots *slots);

GLuint gl_slots_buffer_texture(const struct gl_caps *caps, struct gl_slots *slots, uint32_t unit,
                               struct gl_span span, uint64_t size_bytes);

/* A texture would keep a freed buffer's memory alive, so these last for one submission. */
void gl_slots_delete_buffer_textures(struct gl_slots *slots);

static inline void gl_slots_mark(struct gl_slots *slots, uint32_t kind, uint32_t index)
{
    struct slot_range *range = &slots->changed[kind];
    if (slots->changed_kinds & BIT(kind))
        *range = (struct slot_range){MIN(range->first, index), MAX(range->end, index + 1)};
    else
        *range = (struct slot_range){index, index + 1};
    slots->changed_kinds |= BIT(kind);
}

static inline void gl_slots_set_buffer(struct gl_slots *slots, uint32_t kind, uint32_t index,
                                       struct gl_span span, GLsizeiptr size)
{
    if (slots->offsets[kind][index] == span.offset && slots->names[kind][index] == span.name &&
        slots->sizes[kind][index] == size)
        return;
    slots->names[kind][index] = span.name;
    slots->offsets[kind][index] = span.offset;
    slots->sizes[kind][index] = size;
    gl_slots_mark(slots, kind, index);
}

static inline GLenum gl_block_target(uint32_t kind)
{
    return kind == SLOT_UNIFORM_BLOCK ? GL_UNIFORM_BUFFER : GL_SHADER_STORAGE_BUFFER;
}

static inline void gl_slots_set_name(struct gl_slots *slots, uint32_t kind, uint32_t index,
                                     GLuint name)
{
    if (slots->names[kind][index] != name) {
        slots->names[kind][index] = name;
        gl_slots_mark(slots, kind, index);
    }
}

static inline void gl_slots_set_image(struct gl_slots *slots, uint32_t index, GLuint texture,
                                      GLenum format)
{
    /* A view's texture always comes with the same format. */
    slots->image_formats[index] = format;
    gl_slots_set_name(slots, SLOT_IMAGE, index, texture);
}

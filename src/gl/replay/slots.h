/* The cache of GL's binding points. Changes gather here and go to GL as multi-binds. */
#pragma once

#include "gl/resource/memory.h"
#include "gl/thread/context.h"

struct slot_range {
    uint32_t first, end;
};

struct buffer_slots {
    GLuint names[GL_CAPS_MAX_SLOTS];
    GLintptr offsets[GL_CAPS_MAX_SLOTS];
    GLsizeiptr sizes[GL_CAPS_MAX_SLOTS];
    struct slot_range changed;
};

struct name_slots {
    GLuint names[GL_CAPS_MAX_SLOTS];
    struct slot_range changed;
};

/* A read-only storage buffer that a shader reads as a texture. */
struct buffer_texture {
    GLuint texture;
    struct gl_span span;
    GLsizeiptr size;
};

struct gl_slots {
    struct buffer_slots blocks[2]; /* by slot_class */
    struct name_slots textures;
    struct name_slots samplers;
    struct name_slots images;
    GLenum image_formats[GL_CAPS_MAX_SLOTS];
    struct buffer_texture buffer_textures[GL_CAPS_MAX_SLOTS];
    bool has_buffer_textures;
    GLuint padded_blocks[GL_CAPS_MAX_SLOTS]; /* see short_blocks.h */
};

/* After this no slot is taken to hold anything. GL names are reused, so it follows each deletion.
 */
void gl_slots_forget(struct gl_slots *slots);
void gl_slots_flush(struct gl_context *context, struct gl_slots *slots);

GLuint gl_slots_buffer_texture(const struct gl_caps *caps, struct gl_slots *slots, uint32_t unit,
                               struct gl_span span, uint64_t size_bytes);

/* A texture would keep a freed buffer's memory alive, so these last for one submission. */
void gl_slots_delete_buffer_textures(struct gl_slots *slots);

static inline void slot_range_add(struct slot_range *range, uint32_t index)
{
    range->first = range->end ? MIN(range->first, index) : index;
    range->end = MAX(range->end, index + 1);
}

/* Returns whether the slot held something else, so that the caller has to bind it. */
static inline bool gl_slots_take_buffer(struct buffer_slots *slots, uint32_t index,
                                        struct gl_span span, GLsizeiptr size)
{
    if (slots->offsets[index] == span.offset && slots->names[index] == span.name &&
        slots->sizes[index] == size)
        return false;
    slots->names[index] = span.name;
    slots->offsets[index] = span.offset;
    slots->sizes[index] = size;
    return true;
}

static inline void gl_slots_set_buffer(struct buffer_slots *slots, uint32_t index,
                                       struct gl_span span, GLsizeiptr size)
{
    if (gl_slots_take_buffer(slots, index, span, size))
        slot_range_add(&slots->changed, index);
}

static inline void gl_slots_set_name(struct name_slots *slots, uint32_t index, GLuint name)
{
    if (slots->names[index] != name) {
        slots->names[index] = name;
        slot_range_add(&slots->changed, index);
    }
}

static inline void gl_slots_set_image(struct gl_slots *slots, uint32_t index, GLuint texture,
                                      GLenum format)
{
    /* A view's texture always comes with the same format. */
    slots->image_formats[index] = format;
    gl_slots_set_name(&slots->images, index, texture);
}

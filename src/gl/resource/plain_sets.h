/* The binding map again, in the form that replay walks quickest, for the sets that most draws
 * change: each slot is a block or a texture unit that is only read, and holds one descriptor as it
 * is. Beside its place, each entry has what its slot holds, which the GL thread keeps up. */
#pragma once

#include <string.h>

#include "descriptor/descriptor.h"
#include "gl/resource/binding_map.h"
#include "gl/resource/image_view.h"

struct plain_buffer {
    uint32_t offset_bytes; /* of its descriptor, in the set */
    uint32_t dynamic_index;
    const struct shader_slot *slot;

    uint64_t handle, range, offset;
    uint64_t first_offset, offset_count; /* those at which the range has the same size; or none */
    uint64_t misalignment;               /* the bits of the offset that may not change */
    uint32_t target, index, name;        /* what GL is given */
    intptr_t size;
    long *bound_offset; /* a GLintptr in the slot cache */
};

struct plain_texture {
    uint32_t offset_bytes, sampler_offset_bytes;
    uint32_t unit;
    const struct gl_binding *binding;

    uint64_t view, sampler;
    struct view_traits traits;
};

struct plain_set {
    struct plain_buffer *buffers, *buffers_end;
    struct plain_texture *textures, *textures_end;
    uint32_t least_bytes; /* of a set that has all of their descriptors */
};

struct plain_sets {
    uint32_t plain_mask;
    uint32_t idle_mask; /* the sets that no slot reads */
    struct plain_set sets[MAX_SETS];
};

/* Returns one block from malloc, or NULL. It points at the bindings. */
struct plain_sets *plain_sets_create(const struct gl_binding *bindings, uint32_t count);

/* After this no slot is taken to hold anything. */
void plain_sets_forget(struct plain_sets *plain);

/* Whether the descriptor differs from the one that is held in a valid offset at most. */
static inline bool plain_buffer_reaches(const struct plain_buffer *held,
                                        const struct descriptor *descriptor, uint64_t offset)
{
    return descriptor_get(descriptor, WORD_BUFFER) == held->handle &&
           descriptor_get(descriptor, WORD_BUFFER_RANGE) == held->range &&
           offset - held->first_offset < held->offset_count &&
           !((offset ^ held->offset) & held->misalignment);
}

static inline uint64_t plain_texture_view(const struct plain_texture *held, const char *set)
{
    return descriptor_get((const void *)(set + held->offset_bytes), WORD_IMAGE_VIEW);
}

static inline uint64_t plain_texture_sampler(const struct plain_texture *held, const char *set)
{
    return descriptor_get((const void *)(set + held->sampler_offset_bytes), WORD_SAMPLER);
}

/* The texture of a view that differs in nothing else from the one that is held; or 0. */
static inline uint32_t plain_texture_like(const struct plain_texture *held,
                                          struct handle_table *handles, uint64_t handle)
{
    const struct gl_image_view *view = handle_table_find(handles, HANDLE_IMAGE_VIEW, handle);
    return view && !memcmp(&view->traits, &held->traits, sizeof(held->traits)) ? view->ready_texture
                                                                               : 0;
}

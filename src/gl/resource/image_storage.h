/* What a bound image is made of. */
#pragma once

#include "gl/resource/image_texture.h"

/* A linear image lies in its memory, where the host can reach it. Its texture is a copy. */
struct linear_state {
    struct gl_memory *memory; /* NULL for an optimal image */
    struct gl_image_storage *next;
    struct gl_image_storage **link;
    uint64_t epoch; /* when the memory was last looked at */
    void *snapshot; /* the bytes that the texture was filled from */
    bool has_snapshot;
    bool is_dirty; /* the texture is ahead of the memory */
};

/* Shared by an image, its aliases and their views. */
struct gl_image_storage {
    atomic_uint references;
    struct gl_texture texture;
    uint64_t offset;                     /* in the memory */
    struct gl_image_storage *next_alias; /* in the memory's list */
    uint64_t version;                    /* counts writes, but for those of shaders and draws */
    struct linear_state linear;
};

/* The context's state for images. */
struct gl_images {
    struct gl_image_storage *linear; /* every linear image */
    bool has_dirty_linear;
    struct view *dirty_views;
    GLuint scratch_buffer;
};

struct gl_image_storage *gl_storage_ref(struct gl_image_storage *storage);
void gl_storage_unref(struct gl_context *context, struct gl_image_storage *storage);

static inline bool gl_storage_overlaps(const struct gl_image_storage *storage, uint64_t offset,
                                       uint64_t size_bytes)
{
    return storage->offset < offset + size_bytes &&
           offset < storage->offset + gl_image_size_bytes(&storage->texture.info);
}

/* What an image view is made of. */
#pragma once

#include "gl/resource/image_storage.h"
#include "gl/resource/image_view.h"

enum view_shape {
    SHAPE_DECLARED, /* the view's own type */
    SHAPE_LAYERED,  /* an array, for attachments */
    SHAPE_COUNT,
};

struct view {
    struct gl_image_view base;
    struct gl_image_view_info info;
    struct gl_image_storage *storage;
    GLuint textures[SHAPE_COUNT];

    bool needs_copy;
    struct gl_texture copy; /* of the view's range, in the view's format */
    uint64_t copied_epoch;
    uint64_t copied_version;
    bool is_dirty;
    struct view *next_dirty;

    /* Shaders read input attachments as 2D arrays. A view that cannot be one has a copy for that.
     */
    struct view *flat_input;
};

static inline struct view *view_of(const struct gl_image_view *base)
{
    return CONTAINER_OF(base, struct view, base);
}

static inline struct texture_place place_in_image(const struct view *view)
{
    const VkImageSubresourceRange *range = &view->info.range;
    return (struct texture_place){
        &view->storage->texture, range->baseMipLevel, {0, 0, (int32_t)range->baseArrayLayer}};
}

/* Where the texels are that the view's GL textures show. */
struct texture_place view_shown_place(struct gl_context *context, struct view *view);

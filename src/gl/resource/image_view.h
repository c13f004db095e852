/* Image views: GL texture views of the image, or of a copy where GL refuses the view. */
#pragma once

#include "gl/resource/image.h"

/* No field holds a "remaining" or an "identity" value. */
struct gl_image_view_info {
    VkImageViewType type;
    VkFormat format;
    VkComponentMapping components;
    VkImageSubresourceRange range;
};

/* Views with the same traits differ to a shader only in their textures. It has no padding. */
struct view_traits {
    uint32_t param;           /* its share of a slot_param */
    uint16_t dim;             /* slot_dim */
    uint16_t sampler_variant; /* which of a sampler's GL objects it needs */
};

struct gl_image_view {
    struct gl_job job;
    uint64_t handle;
    uint64_t chroma_planes[2]; /* a multi-planar view shows the luma, and owns these views */
    VkFormat format;
    VkImageAspectFlags aspects;
    VkImageUsageFlags usage; /* of its image */
    VkExtent2D extent;
    uint32_t layer_count;
    struct view_traits traits;
    bool is_integer;        /* or stencil */
    bool is_copy;           /* it, or its image, mirrors other storage and has to be acquired */
    uint32_t ready_texture; /* its VIEW_SAMPLED texture once that is made, unless it is a copy */
    uint32_t image_format;  /* for glBindImageTexture */
    uint32_t size_words[2]; /* for a handle; see handle_word */
};

/* ---- On the program's threads ---- */

/* Returns NULL when out of memory. The image has to be bound. */
struct gl_image_view *gl_image_view_create(struct gl_device *device, const struct gl_image *image,
                                           const struct gl_image_view_info *info);
void gl_image_view_destroy(struct gl_device *device, struct gl_image_view *view);

/* ---- On the GL thread ---- */

void gl_image_view_set_label(struct gl_context *context, struct gl_image_view *view,
                             const char *label);

enum view_use {
    VIEW_SAMPLED,
    VIEW_STORAGE, /* bound at level 0, layered */
    VIEW_ARRAY,   /* a 2D array, multisampled or not */
};

/* Made at first use, and never changes. Returns 0 if the view cannot serve that use, or its image
 * is gone. */
uint32_t gl_image_view_texture(struct gl_context *context, struct gl_image_view *view,
                               enum view_use use);

#define ALL_LAYERS UINT32_MAX

/* Attaches one of the view's layers, or ALL_LAYERS as a layered attachment. */
void gl_image_view_attach(struct gl_context *context, struct gl_image_view *view,
                          uint32_t framebuffer, uint32_t attachment, uint32_t layer);

/* The transfers that go through a framebuffer. Each of them borrows the context. */
#pragma once

#include "gl/resource/image_texture.h"

VkResult gl_meta_init(struct gl_context *context);
void gl_meta_finish(struct gl_context *context);

/* One layer of a texture, taken as a format that the texture's own casts to. */
struct meta_surface {
    struct texture_place place;
    const struct format *format;
};

/* Each box runs from its place to its end, which lies before the place on a mirrored axis. */
struct meta_blit {
    struct texture_place source;
    struct texture_place target;
    VkOffset3D source_end;
    VkOffset3D target_end;
    VkImageAspectFlags aspects;
    VkFilter filter;
};

static inline VkOffset3D meta_box_end(VkOffset3D start, VkExtent3D extent)
{
    return (VkOffset3D){start.x + (int32_t)extent.width, start.y + (int32_t)extent.height,
                        start.z + (int32_t)extent.depth};
}

void gl_meta_blit(struct gl_context *context, const struct meta_blit *blit);

/* The mode is AVERAGE, for colour, or SAMPLE_ZERO. */
void gl_meta_resolve(struct gl_context *context, struct meta_surface source,
                     struct meta_surface target, VkExtent2D extent, VkImageAspectFlags aspect,
                     VkResolveModeFlagBits mode);

/* Copies colour between one sample of a multisampled texture and a plain one, either way. */
void gl_meta_copy_sample(struct gl_context *context, struct texture_place source,
                         struct texture_place target, VkExtent2D extent, uint32_t sample);

/* Clears whole layers. A colour is given in the order of the texture's channels. */
void gl_meta_clear(struct gl_context *context, struct texture_place place, uint32_t layer_count,
                   VkImageAspectFlags aspects, const VkClearValue *value);

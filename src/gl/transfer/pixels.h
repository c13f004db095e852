/* Copies between buffers and textures. */
#pragma once

#include "gl/resource/image_texture.h"

enum pixel_direction {
    TO_TEXTURE,
    TO_BUFFER,
};

/* One aspect of a box of texels, and its place in a buffer in Vulkan's layout. */
struct pixel_region {
    struct gl_span buffer;
    VkExtent2D pitch; /* the buffer's row length and image height, in texels */
    struct texture_place place;
    VkExtent3D extent;
    VkImageAspectFlags aspect;
};

/* Sizes in the buffer. A row is one of blocks. */
struct pixel_strides {
    uint64_t used_row_bytes;
    uint64_t row_bytes;
    uint64_t layer_bytes;
    uint64_t total_bytes;
    uint32_t rows;
};

struct pixel_strides gl_pixel_strides(const struct pixel_region *region);
void gl_transfer_pixels(struct gl_context *context, enum pixel_direction direction,
                        const struct pixel_region *region);

/* GL's own transfer of a region, in the given layout and type. A buffer of 0 means host memory. */
void gl_transfer_as(enum pixel_direction direction, const struct pixel_region *region,
                    GLuint texture, GLenum layout, GLenum type);

/* A buffer of at least that size, whose contents last until the next call. */
GLuint gl_transfer_scratch(struct gl_context *context, uint64_t size_bytes);

/* How many rows to move at a time through temporary memory. */
static inline uint32_t gl_transfer_band_rows(uint64_t row_bytes)
{
    return (uint32_t)MAX((UINT64_C(4) << 20) / row_bytes, 1);
}

/* Images as GL textures, and their views. Like memory, they come from the system heap. */
#pragma once

#include "gl/resource/memory.h"

struct gl_image_info {
    VkImageCreateFlags flags;
    VkImageType type;
    VkFormat format;
    VkExtent3D extent;
    uint32_t levels;
    uint32_t layers;
    VkSampleCountFlagBits samples;
    VkImageTiling tiling;
    VkImageUsageFlags usage;
};

struct gl_image {
    struct gl_job job;
    struct gl_image_info info;
    struct gl_image_storage *storage; /* NULL until it is bound */
    struct gl_image *planes[3];       /* of a multi-planar image, which itself is never bound */
};

/* ---- On the program's threads ---- */

struct gl_image *gl_image_create(const struct gl_image_info *info);
void gl_image_destroy(struct gl_device *device, struct gl_image *image);

/* Makes the texture, or shares that of an alias. A NULL memory gives it storage of its own. */
VkResult gl_image_bind(struct gl_device *device, struct gl_image *image, struct gl_memory *memory,
                       uint64_t offset);

/* Binds the image to the storage of another with the same info, as for a swapchain's alias. */
VkResult gl_image_bind_alias(struct gl_device *device, struct gl_image *image,
                             struct gl_image *original);

/* The size of a level in texels. */
VkExtent3D gl_image_level_extent(const struct gl_image_info *info, uint32_t level);

/* Levels follow one another, tightly packed. Only a linear image really lies in its memory. */
VkSubresourceLayout gl_image_layout(const struct gl_image_info *info, uint32_t level,
                                    uint32_t layer);
uint64_t gl_image_size_bytes(const struct gl_image_info *info);

/* ---- On the GL thread ---- */

VkResult gl_images_init(struct gl_context *context);
void gl_images_finish(struct gl_context *context);

/* Lets go of the textures that a memory keeps for aliases, when it is freed. */
void gl_images_release_memory(struct gl_context *context, struct gl_memory *memory);

/* Tells the linear images that lie over these bytes that the device is about to write them. */
void gl_images_note_write(struct gl_context *context, const struct gl_memory *memory,
                          uint64_t offset, uint64_t size_bytes);

void gl_image_set_label(struct gl_context *context, struct gl_image *image, const char *label);

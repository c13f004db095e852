#pragma once

#include "gl/resource/image_view.h"
#include "vk/memory.h"

/* A multiple of every component's size, as GL asks of an offset in a pixel buffer. */
#define IMAGE_ALIGNMENT 64

DEFINE_HANDLE(gl_image, VkImage)

static inline struct gl_image_view *image_view_from_handle(struct device *device,
                                                           VkImageView handle)
{
    return handle_table_find(device->handles, HANDLE_IMAGE_VIEW, (uint64_t)handle);
}

/* The usage of all aspects together, given the chain that may hold that of stencil. */
VkImageUsageFlags image_usage(VkImageUsageFlags usage, const void *chain);

/* These work out a count that is given as "remaining". */
uint32_t image_layer_count(const struct gl_image *image, uint32_t first, uint32_t count);
VkImageSubresourceRange image_range(const struct gl_image *image, VkImageSubresourceRange range);

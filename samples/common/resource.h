/* Buffers, images and shader modules, each with an allocation of its own. */
#pragma once

#include "common/gpu.h"

/* Always mapped and coherent. */
struct buffer {
    VkBuffer handle;
    VkDeviceMemory memory;
    void *data;
};

struct image_shape {
    VkFormat format;
    VkExtent2D extent;
    uint32_t level_count;
    VkSampleCountFlagBits samples;
    VkImageUsageFlags usage;
};

struct image {
    VkImage handle;
    VkDeviceMemory memory; /* null for a swapchain's image */
    VkImageView view;
    VkImageAspectFlags aspect;
};

struct buffer buffer_create(const struct gpu *gpu, size_t size_bytes, VkBufferUsageFlags usage);
void buffer_destroy(const struct gpu *gpu, const struct buffer *buffer);

struct image image_create(const struct gpu *gpu, const struct image_shape *shape);
struct image image_wrap(const struct gpu *gpu, VkImage handle, VkFormat format);
void image_destroy(const struct gpu *gpu, const struct image *image);
/* Changes the layout of every level, between all earlier and all later commands. */
void image_transition(VkCommandBuffer commands, const struct image *image, VkImageLayout from,
                      VkImageLayout to);

VkShaderModule shader_create(const struct gpu *gpu, const uint32_t *code, size_t size_bytes);

/* Buffers, images and samplers. None starts at offset 0 of its memory, which would hide faults. */
#pragma once

#include "support/device.h"

uint32_t memory_type(uint32_t allowed, VkMemoryPropertyFlags wanted);
VkDeviceMemory allocate_memory(VkDeviceSize size, uint32_t type);
void forget_memory_blocks(void);

/* Mapped and coherent, with every usage. It shares its memory with others. */
struct buffer {
    VkBuffer handle;
    VkDeviceSize size;
    VkDeviceMemory memory;
    VkDeviceSize memory_offset;
    union {
        uint8_t *bytes;
        uint32_t *words;
        float *floats;
        void *data;
    };
};

#define ALL_BUFFER_USAGE                                                                           \
    ((2 * VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT - 1) |                                               \
     VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT |                                               \
     VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |                                           \
     VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT)

/* Zeroed if `data` is NULL. The bytes around it are 0xcd. */
struct buffer make_buffer(VkDeviceSize size, const void *data);
#define BUFFER_OF(type, ...) make_buffer(sizeof((type[]){__VA_ARGS__}), (type[]){__VA_ARGS__})
#define WORDS(...) BUFFER_OF(uint32_t, __VA_ARGS__)
#define FLOATS(...) BUFFER_OF(float, __VA_ARGS__)
VkBufferView make_buffer_view(struct buffer buffer, VkFormat format);

/* Given to make_image(), a member left out takes its default. */
struct image {
    VkFormat format;        /* R8G8B8A8_UNORM */
    uint32_t width, height; /* 4, 4; the height of a 1D image is 1 */
    uint32_t depth;         /* 1; more makes it 3D */
    uint32_t levels, layers;
    VkSampleCountFlagBits samples;
    bool one_dimensional;
    VkImageTiling tiling;
    VkImageCreateFlags flags; /* CUBE_COMPATIBLE also makes `view` a cube or a cube array */
    VkImageUsageFlags usage;  /* all that the format allows; storage only on request */
    bool storage;
    const void *next; /* extends VkImageCreateInfo */

    VkImage handle;
    VkImageView view; /* of the whole image */
    VkImageAspectFlags aspects;
};

/* Records its move to the GENERAL layout, in which every helper expects and leaves an image. */
#define make_image(...) create_image((struct image){__VA_ARGS__})
struct image create_image(struct image image);
/* One R8G8B8A8_UNORM texel of the colour 0xRRGGBBAA. */
struct image solid_image(uint32_t color);
/* One R32_UINT texel, for sampling or storage. */
struct image word_image(uint32_t word);
/* A 2D view, or a 2D array view of several layers. */
VkImageView make_view(struct image image, uint32_t first_layer, uint32_t layers);
VkImageSubresourceRange whole_image(struct image image);
VkFormatFeatureFlags optimal_features(VkFormat format);
/* A format with both aspects that can be rendered to. */
VkFormat depth_stencil_format(void);

/* Records an upload to all layers of level 0. `data` is tightly packed. */
void upload_image(struct image image, const void *data, size_t size);
/* Records a clear of a colour image to 0xRRGGBBAA. */
void clear_image(struct image image, uint32_t color);
VkClearColorValue clear_color(uint32_t color);

/* Tightly packed texels, as a copy to a buffer gives them. */
struct pixels {
    uint32_t width, height;
    union {
        const uint8_t *bytes;
        const uint32_t *words;
        const float *floats;
    };
};

/* These submit. read_image() takes the first aspect, level and layer. */
struct pixels read_image(struct image image);
struct pixels read_layer(struct image image, uint32_t layer);
struct pixels read_subresource(struct image image, VkImageAspectFlags aspect, uint32_t level,
                               uint32_t layer);
/* The texel's four bytes in memory order, as 0xRRGGBBAA. */
uint32_t pixel_at(struct pixels pixels, uint32_t x, uint32_t y);

/* Clamps to the edge and reaches every level. */
VkSampler make_sampler(VkFilter filter);

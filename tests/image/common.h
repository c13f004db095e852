/* Short forms of the transfer commands. Each records a barrier after it. */
#pragma once

#include "support/test.h"

#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define COLOR_ASPECT VK_IMAGE_ASPECT_COLOR_BIT
#define DEPTH_ASPECT VK_IMAGE_ASPECT_DEPTH_BIT
#define STENCIL_ASPECT VK_IMAGE_ASPECT_STENCIL_BIT
#define FIRST_LAYER ((VkImageSubresourceLayers){COLOR_ASPECT, 0, 0, 1})
#define MUTABLE_FORMAT VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT

/* Bytes that repeat nowhere nearby. */
struct buffer noise(VkDeviceSize size, uint32_t seed);

void copy_to_image(struct buffer buffer, struct image image, VkBufferImageCopy region);
void copy_to_buffer(struct image image, struct buffer buffer, VkBufferImageCopy region);
void copy_image(struct image source, struct image target, VkImageCopy region);
/* Of the first level and layer. */
void copy_whole_image(struct image source, struct image target);
void blit_image(struct image source, struct image target, VkImageBlit region, VkFilter filter);
void blit_whole_image(struct image source, struct image target, VkFilter filter);
void clear_to(struct image image, VkClearColorValue color);

/* An R8G8B8A8_UNORM image of the colours 0xRRGGBBAA. */
#define PICTURE(width, height, ...) make_picture(width, height, COUNTED(uint32_t, __VA_ARGS__))
struct image make_picture(uint32_t width, uint32_t height, uint32_t count, const uint32_t *colors);

/* The image under a 2D view in another format, for that usage alone. */
struct image viewed_as(struct image image, VkFormat format, VkImageUsageFlags usage);

/* What a shader fetches from texel 0 of a 2D view, whose GLSL types have the prefix. Submits. */
const void *fetch_texel(VkImageView view, const char *prefix);

/* Starts rendering to the first layer of a view, and keeps what it holds. */
void begin_loading(struct image color);

/* A 2D image with no defaults and no view, in the GENERAL layout, at a chosen place in memory. */
struct image bind_image(struct image image, VkDeviceMemory memory, VkDeviceSize offset);

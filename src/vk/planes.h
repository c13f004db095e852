/* Multi-planar formats. Each plane is an image of its own, and GL never sees the whole. */
#pragma once

#include "vk/image.h"

#define MAX_PLANES 3

struct planar_format {
    VkFormat format;
    uint8_t plane_count;
    uint8_t bits;
    bool halved[2]; /* whether the chroma is, along x and y */
};

/* NULL for any other format. */
const struct planar_format *planar_format_of(VkFormat format);
VkFormat plane_format(const struct planar_format *planar, uint32_t plane);
uint32_t plane_of_aspect(VkImageAspectFlags aspect);

/* These take an image of any format. One with a single plane is its own plane 0. */
uint32_t plane_count(const struct gl_image_info *info);
struct gl_image_info plane_info(const struct gl_image_info *info, uint32_t plane);
/* Where the plane starts in the image's memory, or with the count of planes, where they end. */
uint64_t plane_offset(const struct gl_image_info *info, uint32_t plane);
struct gl_image *image_plane(VkImage image, uint32_t plane);

/* The aspects that the image of a plane has. */
VkImageAspectFlags aspects_in_plane(VkImageAspectFlags aspects);

#include "vk/planes.h"

#define PLANE_ASPECTS                                                                              \
    (VK_IMAGE_ASPECT_PLANE_0_BIT | VK_IMAGE_ASPECT_PLANE_1_BIT | VK_IMAGE_ASPECT_PLANE_2_BIT)

/* clang-format off */
#define FAMILY(bits, g, b, r, packing)                                                             \
    {VK_FORMAT_##g##_##b##_##r##_3PLANE_420_UNORM##packing, 3, bits, {true, true}},                \
    {VK_FORMAT_##g##_##b##_##r##_3PLANE_422_UNORM##packing, 3, bits, {true, false}},               \
    {VK_FORMAT_##g##_##b##_##r##_3PLANE_444_UNORM##packing, 3, bits, {false, false}},              \
    {VK_FORMAT_##g##_##b##r##_2PLANE_420_UNORM##packing, 2, bits, {true, true}},                   \
    {VK_FORMAT_##g##_##b##r##_2PLANE_422_UNORM##packing, 2, bits, {true, false}}
/* clang-format on */

static const struct planar_format planar_formats[] = {
    FAMILY(8, G8, B8, R8, ),
    FAMILY(10, G10X6, B10X6, R10X6, _3PACK16),
    FAMILY(12, G12X4, B12X4, R12X4, _3PACK16),
    FAMILY(16, G16, B16, R16, ),
};

const struct planar_format *planar_format_of(VkFormat format)
{
    for (size_t i = 0; format >= planar_formats[0].format && i < ARRAY_SIZE(planar_formats); i++) {
        if (planar_formats[i].format == format)
            return &planar_formats[i];
    }
    return NULL;
}

VkFormat plane_format(const struct planar_format *planar, uint32_t plane)
{
    if (plane && planar->plane_count == 2)
        return planar->bits == 8 ? VK_FORMAT_R8G8_UNORM : VK_FORMAT_R16G16_UNORM;
    return planar->bits == 8 ? VK_FORMAT_R8_UNORM : VK_FORMAT_R16_UNORM;
}

uint32_t plane_of_aspect(VkImageAspectFlags aspect)
{
    return aspect & VK_IMAGE_ASPECT_PLANE_2_BIT ? 2 : !!(aspect & VK_IMAGE_ASPECT_PLANE_1_BIT);
}

uint32_t plane_count(const struct gl_image_info *info)
{
    const struct planar_format *planar = planar_format_of(info->format);
    return planar ? planar->plane_count : 1;
}

struct gl_image_info plane_info(const struct gl_image_info *info, uint32_t plane)
{
    const struct planar_format *planar = planar_format_of(info->format);
    struct gl_image_info own = *info;
    if (!planar)
        return own;
    own.format = plane_format(planar, plane);
    own.extent.width = (uint32_t)div_round_up(own.extent.width, 1 + (plane && planar->halved[0]));
    own.extent.height = (uint32_t)div_round_up(own.extent.height, 1 + (plane && planar->halved[1]));
    return own;
}

uint64_t plane_offset(const struct gl_image_info *info, uint32_t plane)
{
    uint64_t offset = 0;
    for (uint32_t i = 0; i < plane; i++) {
        const struct gl_image_info before = plane_info(info, i);
        offset += align_up(gl_image_size_bytes(&before), IMAGE_ALIGNMENT);
    }
    return offset;
}

struct gl_image *image_plane(VkImage handle, uint32_t plane)
{
    struct gl_image *image = gl_image_from_handle(handle);
    return image->planes[plane] ? image->planes[plane] : image;
}

VkImageAspectFlags aspects_in_plane(VkImageAspectFlags aspects)
{
    return aspects & PLANE_ASPECTS ? VK_IMAGE_ASPECT_COLOR_BIT : aspects;
}

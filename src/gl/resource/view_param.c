#include "gl/resource/view_param.h"

#include "gl/host/format_table.h"
#include "util/macros.h"

/* A bit for each of red, green, blue and alpha that the format has. */
static uint32_t components_of(const struct format *format, VkImageAspectFlags aspects)
{
    static const uint8_t compressed[] = {
        [FAMILY_BC1_RGB] = 3, [FAMILY_BC1_RGBA] = 4, [FAMILY_BC2] = 4,  [FAMILY_BC3] = 4,
        [FAMILY_BC4] = 1,     [FAMILY_BC5] = 2,      [FAMILY_BC6H] = 3, [FAMILY_BC7] = 4,
    };
    if (format->flags & FORMAT_ALPHA_IN_RED)
        return BIT(3);
    if (format->block_family != FAMILY_UNCOMPRESSED)
        return bit_range(0, compressed[format->block_family]);
    if (aspects != VK_IMAGE_ASPECT_COLOR_BIT || format->layout == GL_RED)
        return BIT(0);
    if (format->layout == GL_RG)
        return bit_range(0, 2);
    return bit_range(0, format->layout == GL_RGB || format->layout == GL_BGR ? 3 : 4);
}

uint32_t gl_view_param(VkFormat vk_format, VkImageAspectFlags aspects,
                       const VkComponentMapping *components)
{
    static const VkComponentMapping plain = {VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_G,
                                             VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_A};
    components = components ? components : &plain;
    const VkComponentSwizzle sources[] = {components->r, components->g, components->b,
                                          components->a};
    const struct format *format = format_find(vk_format);
    uint32_t stored = components_of(format, aspects) << VK_COMPONENT_SWIZZLE_R;

    uint32_t param = PARAM_PRESENT | (format->numeric == NUMERIC_UNORM ? PARAM_UNORM : 0);
    for (uint32_t i = 0; i < ARRAY_SIZE(sources); i++) {
        if (stored & BIT(sources[i] & 7))
            param |= PARAM_STORED << i;
        else if (sources[i] == VK_COMPONENT_SWIZZLE_ONE || sources[i] == VK_COMPONENT_SWIZZLE_A)
            param |= PARAM_ONE << i;
    }
    return param;
}

/* What follows from a format's row, and from what the probe found. */
#include "gl/host/format.h"
#include "gl/host/caps.h"
#include "gl/host/format_table.h"
#include "util/macros.h"

#define FEATURE(name) VK_FORMAT_FEATURE_2_##name##_BIT

struct pixel_layout {
    GLenum name;
    GLenum integer_name;
    int32_t channels;
    VkImageAspectFlags aspects;
};

static const struct pixel_layout pixel_layouts[] = {
    {GL_RGBA, GL_RGBA_INTEGER, 4, VK_IMAGE_ASPECT_COLOR_BIT},
    {GL_RED, GL_RED_INTEGER, 1, VK_IMAGE_ASPECT_COLOR_BIT},
    {GL_RG, GL_RG_INTEGER, 2, VK_IMAGE_ASPECT_COLOR_BIT},
    {GL_RGB, GL_RGB_INTEGER, 3, VK_IMAGE_ASPECT_COLOR_BIT},
    {GL_BGR, GL_BGR_INTEGER, 3, VK_IMAGE_ASPECT_COLOR_BIT},
    {GL_DEPTH_COMPONENT, GL_NONE, 1, VK_IMAGE_ASPECT_DEPTH_BIT},
    {GL_STENCIL_INDEX, GL_STENCIL_INDEX, 1, VK_IMAGE_ASPECT_STENCIL_BIT},
    {GL_DEPTH_STENCIL, GL_NONE, 2, VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT},
};

static const struct pixel_layout *layout_of(const struct format *format)
{
    for (size_t i = 0; i < ARRAY_SIZE(pixel_layouts); i++) {
        if (pixel_layouts[i].name == format->layout)
            return &pixel_layouts[i];
    }
    return &pixel_layouts[0];
}

VkImageAspectFlags format_aspects(VkFormat format)
{
    return layout_of(format_find(format))->aspects;
}

uint32_t format_block_bytes(VkFormat format)
{
    return format_find(format)->block_bytes;
}

uint32_t format_block_side(VkFormat format)
{
    return format_find(format)->block_family ? 4 : 1;
}

bool format_is_integer(VkFormat format)
{
    return format_find(format)->numeric == NUMERIC_UINT || format_is_signed_integer(format);
}

bool format_is_signed_integer(VkFormat format)
{
    return format_find(format)->numeric == NUMERIC_SINT;
}

bool format_swaps_red_blue(VkFormat format)
{
    return format_find(format)->flags & FORMAT_SWAPS_RED_BLUE;
}

static bool has_same_blocks(const struct format *format, const struct format *other)
{
    return format->block_bytes == other->block_bytes && format->block_family == other->block_family;
}

bool format_casts_to(const struct format *format, const struct format *other)
{
    return format == other ||
           ((format->flags & other->flags & FORMAT_CASTS) && has_same_blocks(format, other));
}

GLenum format_pixel_layout(const struct format *format)
{
    return format_is_integer(format->vk) ? layout_of(format)->integer_name : format->layout;
}

GLint format_channel(const struct format *format, VkComponentSwizzle component)
{
    static const GLint plain[] = {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA};
    static const GLint swapped[] = {GL_BLUE, GL_GREEN, GL_RED, GL_ALPHA};
    static const GLint alpha_only[] = {GL_ZERO, GL_ZERO, GL_ZERO, GL_RED};

    if (component < VK_COMPONENT_SWIZZLE_R || component > VK_COMPONENT_SWIZZLE_A)
        return component == VK_COMPONENT_SWIZZLE_ONE ? GL_ONE : GL_ZERO;
    const GLint *channels = format->flags & FORMAT_SWAPS_RED_BLUE ? swapped
                            : format->flags & FORMAT_ALPHA_IN_RED ? alpha_only
                                                                  : plain;
    return channels[component - VK_COMPONENT_SWIZZLE_R];
}

GLenum aspects_attachment(VkImageAspectFlags aspects)
{
    if (aspects & VK_IMAGE_ASPECT_COLOR_BIT)
        return GL_COLOR_ATTACHMENT0;
    if (aspects == VK_IMAGE_ASPECT_DEPTH_BIT)
        return GL_DEPTH_ATTACHMENT;
    return aspects == VK_IMAGE_ASPECT_STENCIL_BIT ? GL_STENCIL_ATTACHMENT
                                                  : GL_DEPTH_STENCIL_ATTACHMENT;
}

struct gl_vertex_format gl_format_vertex(VkFormat format)
{
    const struct format *row = format_find(format);
    if (!(row->flags & FORMAT_VERTEX))
        return (struct gl_vertex_format){0};
    return (struct gl_vertex_format){
        .size = row->flags & FORMAT_SWAPS_RED_BLUE ? GL_BGRA : layout_of(row)->channels,
        .type = row->type,
        .normalized = row->numeric == NUMERIC_UNORM || row->numeric == NUMERIC_SNORM,
        .integer = format_is_integer(format),
    };
}

struct gl_texel_buffer_format gl_format_texel_buffer(VkFormat format)
{
    const struct format *row = format_find(format);
    if (!(row->flags & FORMAT_TEXEL_BUFFER))
        return (struct gl_texel_buffer_format){0};
    return (struct gl_texel_buffer_format){
        .texture_format = row->decode ? row->texel_internal : row->internal,
        .image_format = row->flags & FORMAT_STORAGE ? row->internal : GL_NONE,
        .decode = row->decode,
    };
}

static bool has_atomics(VkFormat format)
{
    return format == VK_FORMAT_R32_UINT || format == VK_FORMAT_R32_SINT;
}

static VkFormatFeatureFlags2 attachment_features(VkFormat format)
{
    if (format_aspects(format) != VK_IMAGE_ASPECT_COLOR_BIT)
        return FEATURE(DEPTH_STENCIL_ATTACHMENT) | FEATURE(BLIT_DST);
    return FEATURE(COLOR_ATTACHMENT) | FEATURE(BLIT_DST) |
           (format_is_integer(format) ? 0 : FEATURE(COLOR_ATTACHMENT_BLEND));
}

VkFormatFeatureFlags2 gl_format_image_features(const struct gl_caps *caps, VkFormat format,
                                               VkImageTiling tiling)
{
    const struct format *row = format_find(format);
    const VkImageAspectFlags aspects = format_aspects(format);
    if (!caps->formats.has_texture[format_index(row)] ||
        (row->is_optional && !caps->extensions[row->extension]))
        return 0;
    if (tiling != VK_IMAGE_TILING_OPTIMAL &&
        (tiling != VK_IMAGE_TILING_LINEAR || aspects != VK_IMAGE_ASPECT_COLOR_BIT))
        return 0;

    VkFormatFeatureFlags2 features = FEATURE(SAMPLED_IMAGE) | FEATURE(TRANSFER_SRC) |
                                     FEATURE(TRANSFER_DST) | FEATURE(BLIT_SRC) |
                                     FEATURE(HOST_IMAGE_TRANSFER);
    if (!format_is_integer(format))
        features |= FEATURE(SAMPLED_IMAGE_FILTER_LINEAR);
    if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        features |= FEATURE(SAMPLED_IMAGE_DEPTH_COMPARISON);
    if (caps->formats.samples[format_index(row)])
        features |= attachment_features(format);
    if (row->flags & FORMAT_STORAGE)
        features |= FEATURE(STORAGE_IMAGE);
    if (has_atomics(format))
        features |= FEATURE(STORAGE_IMAGE_ATOMIC);
    return features;
}

VkFormatFeatureFlags2 gl_format_view_features(const struct gl_caps *caps, VkFormat format,
                                              VkImageTiling tiling, VkImageCreateFlags flags)
{
    const struct format *row = format_find(format);
    VkFormatFeatureFlags2 features = gl_format_image_features(caps, format, tiling);
    if (!features || format_aspects(format) != VK_IMAGE_ASPECT_COLOR_BIT)
        return features;

    const bool texel_views = flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT;
    for (const struct format *other = format_table; other < format_table + FORMAT_COUNT; other++) {
        bool as_texels =
            texel_views && !other->block_family && other->block_bytes == row->block_bytes;
        if ((as_texels || has_same_blocks(row, other)) &&
            format_aspects(other->vk) == VK_IMAGE_ASPECT_COLOR_BIT)
            features |= gl_format_image_features(caps, other->vk, tiling);
    }
    return features;
}

VkFormatFeatureFlags2 gl_format_buffer_features(const struct gl_caps *caps, VkFormat format)
{
    const struct gl_vertex_format vertex = gl_format_vertex(format);
    const struct gl_texel_buffer_format texel = gl_format_texel_buffer(format);

    VkFormatFeatureFlags2 features = 0;
    if (vertex.size && (vertex.type != GL_UNSIGNED_INT_10F_11F_11F_REV ||
                        GL_HAS(caps, ARB_vertex_type_10f_11f_11f_rev)))
        features |= FEATURE(VERTEX_BUFFER);
    if (texel.texture_format)
        features |= FEATURE(UNIFORM_TEXEL_BUFFER);
    if (texel.image_format)
        features |= FEATURE(STORAGE_TEXEL_BUFFER);
    if (has_atomics(format))
        features |= FEATURE(STORAGE_TEXEL_BUFFER_ATOMIC);
    return features;
}

VkSampleCountFlags gl_format_samples(const struct gl_caps *caps, VkFormat format)
{
    return caps->formats.samples[format_index(format_find(format))] | VK_SAMPLE_COUNT_1_BIT;
}

bool gl_format_allows_type(VkFormat format, VkImageType type)
{
    const struct format *row = format_find(format);
    if (type == VK_IMAGE_TYPE_2D)
        return true;
    if (row->block_family)
        return type == VK_IMAGE_TYPE_3D;
    return type == VK_IMAGE_TYPE_1D || format_aspects(format) == VK_IMAGE_ASPECT_COLOR_BIT;
}

#include "gl/resource/image_texture.h"

#include <stdlib.h>

#include "util/log.h"

const GLenum gl_dim_targets[DIM_COUNT] = {
    [DIM_1D] = GL_TEXTURE_1D,
    [DIM_2D] = GL_TEXTURE_2D,
    [DIM_3D] = GL_TEXTURE_3D,
    [DIM_CUBE] = GL_TEXTURE_CUBE_MAP,
    [DIM_1D_ARRAY] = GL_TEXTURE_1D_ARRAY,
    [DIM_2D_ARRAY] = GL_TEXTURE_2D_ARRAY,
    [DIM_CUBE_ARRAY] = GL_TEXTURE_CUBE_MAP_ARRAY,
    [DIM_2D_MULTISAMPLE] = GL_TEXTURE_2D_MULTISAMPLE,
    [DIM_2D_MULTISAMPLE_ARRAY] = GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
    [DIM_BUFFER] = GL_TEXTURE_BUFFER,
};

GLenum gl_texture_target(VkImageType type, bool is_array, VkSampleCountFlags samples)
{
    if (type == VK_IMAGE_TYPE_3D)
        return GL_TEXTURE_3D;
    if (type == VK_IMAGE_TYPE_1D)
        return is_array ? GL_TEXTURE_1D_ARRAY : GL_TEXTURE_1D;
    if (samples > 1)
        return is_array ? GL_TEXTURE_2D_MULTISAMPLE_ARRAY : GL_TEXTURE_2D_MULTISAMPLE;
    return is_array ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_2D;
}

/* Under GL's default filters an integer texture is incomplete, even for copies and image units. */
static void make_complete(GLuint name, VkSampleCountFlags samples)
{
    if (samples > 1)
        return;
    glTextureParameteri(name, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glTextureParameteri(name, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

static bool is_decoded(const struct gl_texture *texture)
{
    return texture->target == GL_TEXTURE_3D && texture->format->block_family &&
           !(texture->format->flags & FORMAT_BLOCKS_IN_3D);
}

/* What GL is told, to hold the texture or to view it in that format. */
static GLenum internal_format(const struct gl_texture *texture, const struct format *format)
{
    if (!is_decoded(texture))
        return format->internal;
    const bool is_signed = format->numeric == NUMERIC_SNORM; /* GL need not render to SNORM */
    if (format->block_family == FAMILY_BC4)
        return is_signed ? GL_R16F : GL_R16;
    if (format->block_family == FAMILY_BC5)
        return is_signed ? GL_RG16F : GL_RG16;
    return format->numeric == NUMERIC_SRGB ? GL_SRGB8_ALPHA8 : GL_RGBA8;
}

static VkResult create_slices(struct gl_context *context, struct gl_texture *texture)
{
    texture->slices = calloc(texture->info.levels, sizeof(*texture->slices));
    VkResult result = texture->slices ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
    for (uint32_t level = 0; result == VK_SUCCESS && level < texture->info.levels; level++) {
        const VkExtent3D extent = gl_image_level_extent(&texture->info, level);
        struct gl_image_info info = texture->info;
        info.type = VK_IMAGE_TYPE_2D;
        info.extent = (VkExtent3D){extent.width, extent.height, 1};
        info.levels = 1;
        info.layers = extent.depth;
        result = gl_texture_init(context, &texture->slices[level], &info);
    }
    return result;
}

uint32_t gl_texture_padding(const struct gl_caps *caps, const struct gl_image_info *info)
{
    /* The levels may go one past those of the face. */
    const uint32_t side = MAX(info->extent.width, info->extent.height);
    uint32_t doublings = 0;
    while (QUIRK(caps, deep_volumes_hang) && info->levels > doublings + 2 &&
           !(side >> (info->levels - doublings - 2)))
        doublings++;
    return doublings;
}

VkExtent3D gl_texture_level_extent(const struct gl_texture *texture, uint32_t level)
{
    struct gl_image_info padded = texture->info;
    VkExtent3D *extent = &padded.extent;
    *(extent->width >= extent->height ? &extent->width : &extent->height) <<= texture->padding;
    return gl_image_level_extent(&padded, level);
}

static void allocate(struct gl_texture *texture)
{
    const struct gl_image_info *info = &texture->info;
    const GLuint name = texture->name;
    const GLenum internal = internal_format(texture, texture->format);
    const GLsizei levels = (GLsizei)info->levels;
    const GLsizei samples = (GLsizei)info->samples;
    VkExtent3D extent = gl_texture_level_extent(texture, 0);
    extent.depth *= info->layers;
    const struct gl_box box = gl_texture_box((struct texture_place){.texture = texture}, extent);

    switch (texture->target) {
    case GL_TEXTURE_1D:
        glTextureStorage1D(name, levels, internal, box.width);
        break;
    case GL_TEXTURE_1D_ARRAY:
    case GL_TEXTURE_2D:
        glTextureStorage2D(name, levels, internal, box.width, box.height);
        break;
    case GL_TEXTURE_2D_MULTISAMPLE:
        glTextureStorage2DMultisample(name, samples, internal, box.width, box.height, GL_TRUE);
        break;
    case GL_TEXTURE_2D_MULTISAMPLE_ARRAY:
        glTextureStorage3DMultisample(name, samples, internal, box.width, box.height, box.depth,
                                      GL_TRUE);
        break;
    default:
        glTextureStorage3D(name, levels, internal, box.width, box.height, box.depth);
    }
}

bool gl_texture_is_array(const struct gl_caps *caps, const struct gl_image_info *info)
{
    const VkImageUsageFlags read_by_shaders =
        VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT;
    return info->layers > 1 ||
           (QUIRK(caps, plain_views_share_a_swizzle) && info->type == VK_IMAGE_TYPE_2D &&
            info->samples == 1 && (info->usage & read_by_shaders) == VK_IMAGE_USAGE_SAMPLED_BIT);
}

VkResult gl_texture_init(struct gl_context *context, struct gl_texture *texture,
                         const struct gl_image_info *info)
{
    /* A cube is a 2D array, which GL can view either way. */
    *texture = (struct gl_texture){
        .info = *info,
        .format = format_find(info->format),
        .target =
            gl_texture_target(info->type, gl_texture_is_array(context->caps, info), info->samples),
        .padding = gl_texture_padding(context->caps, info),
    };
    glCreateTextures(texture->target, 1, &texture->name);
    context->stats.objects += texture->name != 0;
    allocate(texture);
    make_complete(texture->name, info->samples);

    VkResult result = gl_context_check_allocation(context, "an image");
    if (result == VK_SUCCESS && is_decoded(texture))
        result = create_slices(context, texture);
    if (result != VK_SUCCESS)
        gl_texture_finish(context, texture);
    return result;
}

void gl_texture_finish(struct gl_context *context, struct gl_texture *texture)
{
    context->stats.objects -= texture->name != 0;
    glDeleteTextures(2, (GLuint[]){texture->name, texture->raw_view});
    texture->name = texture->raw_view = 0;
    for (uint32_t level = 0; texture->slices && level < texture->info.levels; level++)
        gl_texture_finish(context, &texture->slices[level]);
    free(texture->slices);
    texture->slices = NULL;
}

bool gl_texture_casts_to(const struct gl_caps *caps, const struct gl_texture *texture,
                         const struct format *format)
{
    const struct format *stored = texture->format;
    if (QUIRK(caps, casts_move_textures) && stored->internal != format->internal &&
        stored->numeric != NUMERIC_SRGB && format->numeric != NUMERIC_SRGB)
        return false;
    return format_casts_to(stored, format);
}

GLuint gl_texture_create_view(const struct gl_texture *texture, GLenum target,
                              const struct format *format, const VkImageSubresourceRange *range)
{
    GLuint name = 0;
    glGenTextures(1, &name);
    glTextureView(name, target, texture->name, internal_format(texture, format),
                  range->baseMipLevel, range->levelCount, range->baseArrayLayer, range->layerCount);
    make_complete(name, texture->info.samples);
    if (range->aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT && format->layout == GL_DEPTH_STENCIL)
        glTextureParameteri(name, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_STENCIL_INDEX);
    return name;
}

GLuint gl_texture_create_whole_view(const struct gl_texture *texture, const struct format *format)
{
    const VkImageSubresourceRange whole = {format_aspects(format->vk), 0, texture->info.levels, 0,
                                           texture->info.layers};
    return gl_texture_create_view(texture, texture->target, format, &whole);
}

void gl_texture_swizzle(GLuint name, const struct format *format, VkComponentMapping components)
{
    const GLint channels[] = {
        format_channel(format, components.r),
        format_channel(format, components.g),
        format_channel(format, components.b),
        format_channel(format, components.a),
    };
    glTextureParameteriv(name, GL_TEXTURE_SWIZZLE_RGBA, channels);
}

void gl_texture_attach(GLuint framebuffer, GLenum attachment, struct texture_place place)
{
    const struct gl_texture *texture = place.texture;
    if (texture->info.layers > 1 || texture->target == GL_TEXTURE_2D_ARRAY ||
        texture->target == GL_TEXTURE_3D)
        glNamedFramebufferTextureLayer(framebuffer, attachment, texture->name, (GLint)place.level,
                                       place.offset.z);
    else
        glNamedFramebufferTexture(framebuffer, attachment, texture->name, (GLint)place.level);
}

struct gl_box gl_texture_box(struct texture_place place, VkExtent3D extent)
{
    const VkOffset3D at = place.offset;
    if (place.texture->target == GL_TEXTURE_1D_ARRAY)
        return (struct gl_box){at.x, at.z, 0, (GLsizei)extent.width, (GLsizei)extent.depth, 1};
    return (struct gl_box){
        at.x, at.y, at.z, (GLsizei)extent.width, (GLsizei)extent.height, (GLsizei)extent.depth,
    };
}

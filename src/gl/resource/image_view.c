#include <stdlib.h>

#include "gl/resource/bindless.h"
#include "gl/resource/image_view.h"
#include "gl/resource/sampler.h"
#include "gl/resource/view_param.h"
#include "gl/resource/view_state.h"
#include "gl/thread/device_state.h"

_Static_assert((int)DIM_CUBE_ARRAY == (int)VK_IMAGE_VIEW_TYPE_CUBE_ARRAY,
               "the first dimensions are Vulkan's view types");

static bool shows_slices(const struct view *view)
{
    return view->storage->texture.target == GL_TEXTURE_3D &&
           view->info.type != VK_IMAGE_VIEW_TYPE_3D;
}

static void delete_textures(struct gl_context *context, struct view *view)
{
    for (size_t i = 0; i < SHAPE_COUNT; i++) {
        if (!view->textures[i])
            continue;
        gl_bindless_release_texture(context, view->textures[i]);
        glDeleteTextures(1, &view->textures[i]);
        context->stats.objects--;
    }
    if (view->copy.name)
        gl_texture_finish(context, &view->copy);
}

static void run_destroy(struct gl_context *context, struct gl_job *job)
{
    struct view *view = CONTAINER_OF(job, struct view, base.job);
    handle_table_remove(context->handles, view->base.handle);
    delete_textures(context, view);
    if (view->flat_input)
        delete_textures(context, view->flat_input);
    gl_storage_unref(context, view->storage);
    free(view);
}

/* Of the view's first level, in its own texels. */
static VkExtent3D view_extent(const struct view *view)
{
    const struct gl_image_info *info = &view->storage->texture.info;
    const uint32_t shrink = format_block_side(info->format) / format_block_side(view->info.format);
    VkExtent3D extent = gl_image_level_extent(info, view->info.range.baseMipLevel);
    extent.width = (uint32_t)div_round_up(extent.width, shrink);
    extent.height = (uint32_t)div_round_up(extent.height, shrink);
    return extent;
}

static void pack_size(struct view *view)
{
    const VkImageSubresourceRange *range = &view->info.range;
    VkExtent3D size = view_extent(view);
    view->base.extent = (VkExtent2D){size.width, size.height};
    if (view->info.type == VK_IMAGE_VIEW_TYPE_1D_ARRAY)
        size.height = range->layerCount;
    else if (view->info.type != VK_IMAGE_VIEW_TYPE_3D)
        size.depth =
            range->layerCount / (view->info.type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY ? CUBE_FACES : 1);
    view->base.size_words[0] = size.width | size.height << 16;
    view->base.size_words[1] =
        size.depth | range->levelCount << 16 | view->storage->texture.info.samples << 24;
}

static bool is_array_type(VkImageViewType type)
{
    return type == VK_IMAGE_VIEW_TYPE_1D_ARRAY || type == VK_IMAGE_VIEW_TYPE_2D_ARRAY;
}

static bool shows_srgb_samples(const struct gl_caps *caps, const struct gl_image_info *image,
                               VkFormat format)
{
    return QUIRK(caps, srgb_samples_take_no_views) && image->samples > 1 &&
           format_find(format)->numeric == NUMERIC_SRGB;
}

static bool is_swizzled(const struct view *view)
{
    const struct format *format = format_find(view->info.format);
    const VkComponentMapping *components = &view->info.components;
    return format_channel(format, components->r) != GL_RED ||
           format_channel(format, components->g) != GL_GREEN ||
           format_channel(format, components->b) != GL_BLUE ||
           format_channel(format, components->a) != GL_ALPHA;
}

/* The choice between depth and stencil is kept where the swizzle is. */
static bool picks_stencil(const struct gl_image_view_info *info)
{
    return info->range.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT &&
           format_find(info->format)->layout == GL_DEPTH_STENCIL;
}

static bool has_shape_of_texture(const struct gl_caps *caps, const struct view *view)
{
    const struct gl_image_info *image = &view->storage->texture.info;
    return gl_dim_targets[view->base.traits.dim] ==
           gl_texture_target(image->type, gl_texture_is_array(caps, image), image->samples);
}

static bool is_sampled_wrongly(const struct gl_caps *caps, const struct view *view)
{
    const struct gl_image_info *image = &view->storage->texture.info;
    const VkImageSubresourceRange *range = &view->info.range;
    const bool is_array = is_array_type(view->info.type);
    const bool is_cast = view->info.format != image->format;
    if (shows_srgb_samples(caps, image, view->info.format))
        return is_cast || range->layerCount < image->layers || is_array != (image->layers > 1);
    if (is_cast || range->baseMipLevel || range->baseArrayLayer)
        return false;
    return (QUIRK(caps, first_layers_show_all) && is_array && range->layerCount < image->layers) ||
           (QUIRK(caps, plain_views_share_a_swizzle) &&
            (is_swizzled(view) || picks_stencil(&view->info)) && has_shape_of_texture(caps, view));
}

static bool needs_copy(const struct gl_caps *caps, const struct view *view)
{
    const struct gl_texture *texture = &view->storage->texture;
    /* GL attaches one slice of a 3D texture or all of them, but no run of slices. */
    if (shows_slices(view) && view->info.range.layerCount > 1)
        return true;
    if (QUIRK(caps, layered_images_need_level_0) &&
        (texture->info.usage & VK_IMAGE_USAGE_STORAGE_BIT) && view->info.range.baseMipLevel &&
        (view->info.type == VK_IMAGE_VIEW_TYPE_3D || view->info.range.layerCount > 1))
        return true;
    const struct format *format = format_find(view->info.format);
    if (QUIRK(caps, cast_attachments_need_layer_0) && texture->info.layers > 1 &&
        (texture->info.usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) &&
        format->internal != texture->format->internal)
        return true;
    if (QUIRK(caps, srgb_textures_take_no_stores) && texture->format->numeric == NUMERIC_SRGB &&
        format->numeric != NUMERIC_SRGB && (texture->info.usage & VK_IMAGE_USAGE_STORAGE_BIT))
        return true;
    if ((texture->info.usage & VK_IMAGE_USAGE_SAMPLED_BIT) && is_sampled_wrongly(caps, view))
        return true;
    return !gl_texture_casts_to(caps, texture, format);
}

static struct gl_image_info copy_info(const struct view *view)
{
    struct gl_image_info info = view->storage->texture.info;
    info.extent = view_extent(view);
    info.format = view->info.format;
    info.levels = view->info.range.levelCount;
    info.layers = view->info.range.layerCount;
    if (view->info.type == VK_IMAGE_VIEW_TYPE_2D ||
        view->info.type == VK_IMAGE_VIEW_TYPE_2D_ARRAY) {
        info.type = VK_IMAGE_TYPE_2D;
        info.extent.depth = 1;
    }
    return info;
}

static uint32_t padding_param(const struct gl_caps *caps, const struct view *view)
{
    const struct gl_image_info shown =
        view->needs_copy ? copy_info(view) : view->storage->texture.info;
    return gl_texture_padding(caps, &shown) << PARAM_PADDING_SHIFT;
}

/* An input attachment is read as a 2D array. */
static bool needs_flat_input(const struct gl_caps *caps, const struct gl_image_info *image,
                             const struct gl_image_view_info *info)
{
    return (image->usage & VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT) &&
           (image->type == VK_IMAGE_TYPE_1D || shows_srgb_samples(caps, image, info->format) ||
            (QUIRK(caps, plain_views_share_a_swizzle) && picks_stencil(info) &&
             gl_texture_is_array(caps, image)));
}

static uint16_t dim_of(VkImageViewType type, uint32_t samples)
{
    if (samples == 1)
        return (uint16_t)type;
    return type == VK_IMAGE_VIEW_TYPE_2D ? DIM_2D_MULTISAMPLE : DIM_2D_MULTISAMPLE_ARRAY;
}

struct gl_image_view *gl_image_view_create(struct gl_device *device, const struct gl_image *image,
                                           const struct gl_image_view_info *info)
{
    const bool has_flat_input = needs_flat_input(gl_device_caps(device), &image->info, info);
    struct view *view = malloc((1 + has_flat_input) * sizeof(*view));
    if (!view)
        return NULL;

    const struct format *format = format_find(info->format);
    const VkImageAspectFlags aspects = info->range.aspectMask;
    *view = (struct view){
        .base.job.run = run_destroy,
        .base.format = info->format,
        .base.aspects = aspects,
        .base.usage = image->info.usage,
        .base.layer_count = info->range.layerCount,
        .base.traits.dim = dim_of(info->type, image->storage->texture.info.samples),
        .base.is_integer =
            format_is_integer(info->format) || aspects == VK_IMAGE_ASPECT_STENCIL_BIT,
        .base.image_format = format->flags & FORMAT_STORAGE ? format->internal : GL_NONE,
        .info = *info,
        .storage = image->storage,
        .copied_version = UINT64_MAX,
    };
    pack_size(view);
    view->base.traits.sampler_variant = gl_sampler_variant(info->format, view->base.is_integer);
    view->base.traits.param = gl_view_param(info->format, aspects, &info->components) |
                              (uint32_t)image->info.samples << PARAM_SAMPLES_SHIFT;
    view->needs_copy = needs_copy(gl_device_caps(device), view);
    view->base.traits.param |= padding_param(gl_device_caps(device), view);
    view->base.is_copy = view->needs_copy || view->storage->linear.memory || has_flat_input;
    if (has_flat_input) {
        view[1] = *view;
        view[1].info.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
        view[1].base.traits.dim = dim_of(view[1].info.type, view->storage->texture.info.samples);
        view[1].needs_copy = true;
        view->flat_input = &view[1];
    }

    view->base.handle = handle_table_add(gl_device_handles(device), HANDLE_IMAGE_VIEW, &view->base);
    if (!view->base.handle) {
        free(view);
        return NULL;
    }
    gl_storage_ref(view->storage);
    return &view->base;
}

void gl_image_view_destroy(struct gl_device *device, struct gl_image_view *view)
{
    gl_device_post(device, &view->job);
}

static void create_copy(struct gl_context *context, struct view *view)
{
    struct gl_image_info info = copy_info(view);
    /* A second layer makes it an array, which is then read with no change of shape. */
    if (is_array_type(view->info.type) && shows_srgb_samples(context->caps, &info, info.format))
        info.layers = MAX(info.layers, 2);
    if (gl_texture_init(context, &view->copy, &info) != VK_SUCCESS)
        gl_context_lose(context, "no memory for the copy behind an image view");
}

struct texture_place view_shown_place(struct gl_context *context, struct view *view)
{
    if (!view->needs_copy)
        return place_in_image(view);
    if (!view->copy.name)
        create_copy(context, view);
    return (struct texture_place){.texture = &view->copy};
}

static GLuint shaped_texture(struct gl_context *context, struct view *view, enum view_shape shape)
{
    if (LIKELY(view->textures[shape]))
        return view->textures[shape];

    const struct texture_place place = view_shown_place(context, view);
    const struct gl_image_info *info = &place.texture->info;
    const struct format *format = format_find(view->info.format);
    const GLenum target = shape == SHAPE_DECLARED
                              ? gl_dim_targets[view->base.traits.dim]
                              : gl_texture_target(info->type, true, info->samples);
    VkImageSubresourceRange range = view->info.range;
    range.baseMipLevel = place.level;
    range.baseArrayLayer = info->type == VK_IMAGE_TYPE_3D ? 0 : (uint32_t)place.offset.z;

    view->textures[shape] = gl_texture_create_view(place.texture, target, format, &range);
    gl_texture_swizzle(view->textures[shape], format, view->info.components);
    context->stats.objects += view->textures[shape] != 0;
    return view->textures[shape];
}

uint32_t gl_image_view_texture(struct gl_context *context, struct gl_image_view *base,
                               enum view_use use)
{
    struct view *view = view_of(base);
    if ((use == VIEW_STORAGE && !base->image_format) || (shows_slices(view) && !view->needs_copy))
        return 0;
    if (use == VIEW_ARRAY)
        return shaped_texture(context, view->flat_input ? view->flat_input : view, SHAPE_LAYERED);
    const GLuint texture = shaped_texture(context, view, SHAPE_DECLARED);
    base->ready_texture = base->is_copy ? 0 : texture;
    return texture;
}

void gl_image_view_attach(struct gl_context *context, struct gl_image_view *base,
                          uint32_t framebuffer, uint32_t attachment, uint32_t layer)
{
    struct view *view = view_of(base);
    const struct texture_place place = view_shown_place(context, view);
    const bool is_slice = place.texture->target == GL_TEXTURE_3D;

    if (layer == ALL_LAYERS && !is_slice) {
        glNamedFramebufferTexture(framebuffer, attachment,
                                  shaped_texture(context, view, SHAPE_LAYERED), 0);
    } else if (place.texture->format->internal == format_find(base->format)->internal) {
        gl_texture_attach(framebuffer, attachment, place_moved(place, 0, is_slice ? 0 : layer));
    } else {
        glNamedFramebufferTextureLayer(framebuffer, attachment,
                                       shaped_texture(context, view, SHAPE_LAYERED), 0,
                                       is_slice ? place.offset.z : (GLint)layer);
    }
}

void gl_image_view_set_label(struct gl_context *context, struct gl_image_view *view,
                             const char *label)
{
    GLuint texture = gl_image_view_texture(context, view, VIEW_SAMPLED);
    if (texture)
        glObjectLabel(GL_TEXTURE, texture, -1, label);
}

/* Image views: GL texture views of the image, or of a copy where GL refuses the view. */
#include <stdlib.h>

#include "gl/resource/bindless.h"
#include "gl/resource/image_storage.h"
#include "gl/transfer/meta.h"
#include "gl/transfer/pixels.h"

#define UNCOUNTED_WRITES                                                                           \
    (VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |                            \
     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)

enum view_shape {
    SHAPE_DECLARED, /* the view's own type */
    SHAPE_LAYERED,  /* an array, for attachments */
    SHAPE_COUNT,
};

struct view {
    struct gl_image_view base;
    struct gl_image_view_info info;
    struct gl_image_storage *storage;
    GLuint textures[SHAPE_COUNT];

    bool needs_copy;
    struct gl_texture copy; /* of the view's range, in the view's format */
    uint64_t copied_epoch;
    uint64_t copied_version;
    bool is_dirty;
    struct view *next_dirty;

    /* Shaders read input attachments as 2D, so a 1D view has a 2D copy for that use. */
    struct view *flat_input;
};

_Static_assert((int)DIM_CUBE_ARRAY == (int)VK_IMAGE_VIEW_TYPE_CUBE_ARRAY,
               "the first dimensions are Vulkan's view types");

static struct view *view_of(const struct gl_image_view *base)
{
    return CONTAINER_OF(base, struct view, base);
}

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
    if (view->is_dirty)
        gl_image_views_flush(context);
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
    if (view->info.type == VK_IMAGE_VIEW_TYPE_1D_ARRAY)
        size.height = range->layerCount;
    else if (view->info.type != VK_IMAGE_VIEW_TYPE_3D)
        size.depth = range->layerCount / (view->info.type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY ? 6 : 1);
    view->base.size_words[0] = size.width | size.height << 16;
    view->base.size_words[1] =
        size.depth | range->levelCount << 16 | view->storage->texture.info.samples << 24;
}

static bool needs_copy(const struct gl_caps *caps, const struct view *view)
{
    const struct gl_texture *texture = &view->storage->texture;
    /* GL attaches one slice of a 3D texture or all of them, but no run of slices. */
    if (shows_slices(view) && view->info.range.layerCount > 1)
        return true;
    /* virgl's host binds a layered storage image rightly only at its first level. */
    if (caps->is_virgl && (texture->info.usage & VK_IMAGE_USAGE_STORAGE_BIT) &&
        view->info.range.baseMipLevel &&
        (view->info.type == VK_IMAGE_VIEW_TYPE_3D || view->info.range.layerCount > 1))
        return true;
    /* Nor can it attach a later layer in another format. */
    const struct format *format = format_find(view->info.format);
    if (caps->is_virgl && texture->info.layers > 1 &&
        (texture->info.usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) &&
        format->internal != texture->format->internal)
        return true;
    return !gl_texture_casts_to(caps, texture, format);
}

struct gl_image_view *gl_image_view_create(struct gl_device *device, const struct gl_image *image,
                                           const struct gl_image_view_info *info)
{
    const bool has_flat_input = image->info.type == VK_IMAGE_TYPE_1D &&
                                (image->info.usage & VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
    struct view *view = malloc((1 + has_flat_input) * sizeof(*view));
    if (!view)
        return NULL;

    const struct format *format = format_find(info->format);
    const VkImageAspectFlags aspects = info->range.aspectMask;
    *view = (struct view){
        .base.job.run = run_destroy,
        .base.format = info->format,
        .base.aspects = aspects,
        .base.layer_count = info->range.layerCount,
        .base.is_integer =
            format_is_integer(info->format) || aspects == VK_IMAGE_ASPECT_STENCIL_BIT,
        .base.image_format = format->flags & FORMAT_STORAGE ? format->internal : GL_NONE,
        .info = *info,
        .storage = image->storage,
        .copied_version = UINT64_MAX,
    };
    pack_size(view);
    view->needs_copy = needs_copy(gl_device_caps(device), view);
    view->base.is_copy = view->needs_copy || view->storage->linear.memory || has_flat_input;
    if (has_flat_input) {
        view[1] = *view;
        view[1].info.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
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

enum slot_dim gl_image_view_dim(const struct gl_image_view *base)
{
    const struct view *view = view_of(base);
    if (view->storage->texture.info.samples == 1)
        return (enum slot_dim)view->info.type;
    return view->info.type == VK_IMAGE_VIEW_TYPE_2D ? DIM_2D_MULTISAMPLE : DIM_2D_MULTISAMPLE_ARRAY;
}

static void create_copy(struct gl_context *context, struct view *view)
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
    if (gl_texture_init(context, &view->copy, &info) != VK_SUCCESS)
        gl_context_lose(context, "no memory for the copy behind an image view");
}

static struct texture_place place_in_image(const struct view *view)
{
    const VkImageSubresourceRange *range = &view->info.range;
    return (struct texture_place){
        &view->storage->texture, range->baseMipLevel, {0, 0, (int32_t)range->baseArrayLayer}};
}

/* Where the texels are that the view's GL textures show. */
static struct texture_place shown_place(struct gl_context *context, struct view *view)
{
    if (!view->needs_copy)
        return place_in_image(view);
    if (!view->copy.name)
        create_copy(context, view);
    return (struct texture_place){.texture = &view->copy};
}

static void synchronize_copy(struct gl_context *context, struct view *view, bool to_image)
{
    struct texture_place copy = shown_place(context, view);
    struct texture_place image = place_in_image(view);

    glMemoryBarrier(GL_TEXTURE_UPDATE_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT |
                    GL_FRAMEBUFFER_BARRIER_BIT);
    for (; copy.level < view->info.range.levelCount; copy.level++, image.level++) {
        const struct texture_place source = to_image ? copy : image;
        VkExtent3D extent = gl_image_level_extent(&source.texture->info, source.level);
        if (view->info.type != VK_IMAGE_VIEW_TYPE_3D)
            extent.depth = view->info.range.layerCount;
        gl_transfer_copy(context, source, to_image ? image : copy, extent,
                         format_aspects(view->info.format));
    }
    view->copied_epoch = context->epoch;
    view->copied_version = view->storage->version;
}

static bool is_copy_stale(const struct gl_context *context, const struct view *view)
{
    if (view->copied_version != view->storage->version)
        return true;
    return (view->storage->texture.info.usage & UNCOUNTED_WRITES) &&
           view->copied_epoch != context->epoch;
}

void gl_image_view_acquire(struct gl_context *context, struct gl_image_view *base, bool write)
{
    struct view *view = view_of(base);
    gl_storage_use(context, view->storage, write && !view->needs_copy);
    if (view->flat_input && is_copy_stale(context, view->flat_input))
        synchronize_copy(context, view->flat_input, false);
    if (!view->needs_copy || view->is_dirty)
        return;

    if (is_copy_stale(context, view))
        synchronize_copy(context, view, false);
    if (write) {
        view->is_dirty = true;
        view->next_dirty = context->images->dirty_views;
        context->images->dirty_views = view;
    }
}

void gl_image_views_flush(struct gl_context *context)
{
    for (struct view *view = context->images->dirty_views; view; view = view->next_dirty) {
        gl_storage_use(context, view->storage, true);
        synchronize_copy(context, view, true);
        view->is_dirty = false;
    }
    context->images->dirty_views = NULL;
}

static GLuint shaped_texture(struct gl_context *context, struct view *view, enum view_shape shape)
{
    if (LIKELY(view->textures[shape]))
        return view->textures[shape];

    const struct texture_place place = shown_place(context, view);
    const struct gl_image_info *info = &place.texture->info;
    const struct format *format = format_find(view->info.format);
    const GLenum target = shape == SHAPE_DECLARED
                              ? gl_dim_targets[gl_image_view_dim(&view->base)]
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
    if (use != VIEW_ARRAY)
        return shaped_texture(context, view, SHAPE_DECLARED);
    return shaped_texture(context, view->flat_input ? view->flat_input : view, SHAPE_LAYERED);
}

void gl_image_view_attach(struct gl_context *context, struct gl_image_view *base,
                          uint32_t framebuffer, uint32_t attachment, uint32_t layer)
{
    struct view *view = view_of(base);
    const struct texture_place place = shown_place(context, view);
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

static struct meta_surface acquire_surface(struct gl_context *context, struct gl_image_view *base,
                                           bool write, VkOffset2D offset, uint32_t layer)
{
    if (base->is_copy)
        gl_image_view_acquire(context, base, write);
    struct texture_place place = shown_place(context, view_of(base));
    place.offset = (VkOffset3D){offset.x, offset.y, place.offset.z + (int32_t)layer};
    return (struct meta_surface){place, format_find(base->format)};
}

void gl_image_view_resolve(struct gl_context *context, struct gl_image_view *source,
                           struct gl_image_view *target, VkImageAspectFlagBits aspect,
                           VkResolveModeFlagBits mode, VkRect2D area, uint32_t layer)
{
    const struct meta_surface from = acquire_surface(context, source, false, area.offset, layer);
    const struct meta_surface to = acquire_surface(context, target, true, area.offset, layer);
    gl_meta_resolve(context, from, to, area.extent, aspect, mode);
}

void gl_image_view_set_label(struct gl_context *context, struct gl_image_view *view,
                             const char *label)
{
    GLuint texture = gl_image_view_texture(context, view, VIEW_SAMPLED);
    if (texture)
        glObjectLabel(GL_TEXTURE, texture, -1, label);
}

#include "gl/transfer/mirror.h"
#include "gl/transfer/copy.h"
#include "gl/transfer/linear.h"
#include "gl/transfer/meta.h"

#define UNCOUNTED_WRITES                                                                           \
    (VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |                            \
     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)

struct gl_texture *gl_storage_use(struct gl_context *context, struct gl_image_storage *storage,
                                  bool write)
{
    if (storage->linear.memory)
        gl_linear_use(context, storage, write);
    storage->version += write;
    return &storage->texture;
}

static void synchronize_copy(struct gl_context *context, struct view *view, bool to_image)
{
    struct texture_place copy = view_shown_place(context, view);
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

static void flush_views(struct gl_context *context)
{
    for (struct view *view = context->images->dirty_views; view; view = view->next_dirty) {
        gl_storage_use(context, view->storage, true);
        synchronize_copy(context, view, true);
        view->is_dirty = false;
    }
    context->images->dirty_views = NULL;
}

void gl_images_flush(struct gl_context *context)
{
    /* Views come first: the image behind one may be linear. */
    if (context->images->dirty_views)
        flush_views(context);
    if (context->images->has_dirty_linear)
        gl_linear_flush(context);
}

uint32_t gl_image_texture(struct gl_context *context, struct gl_image *image)
{
    return gl_storage_use(context, image->storage, false)->name;
}

static struct meta_surface acquire_surface(struct gl_context *context, struct gl_image_view *base,
                                           bool write, VkOffset2D offset, uint32_t layer)
{
    if (base->is_copy)
        gl_image_view_acquire(context, base, write);
    struct texture_place place = view_shown_place(context, view_of(base));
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

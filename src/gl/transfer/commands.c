#include "gl/transfer/commands.h"
#include "gl/resource/upload.h"
#include "gl/transfer/clear.h"
#include "gl/transfer/copy.h"
#include "gl/transfer/meta.h"
#include "gl/transfer/mirror.h"

#include "stream/transfer.h"

static struct gl_span use_buffer(struct gl_context *context, struct buffer_place place,
                                 uint64_t size_bytes, bool write)
{
    return gl_buffer_use(context, place.buffer, place.offset, size_bytes, write);
}

static struct texture_place use_image(struct gl_context *context, struct image_place place,
                                      bool write)
{
    return (struct texture_place){gl_storage_use(context, place.image->storage, write), place.level,
                                  place.offset};
}

static void copy_buffer(struct gl_context *context, const void *command)
{
    const struct cmd_copy_buffer *copy = command;
    const struct gl_span source = use_buffer(context, copy->source, copy->size_bytes, false);
    const struct gl_span target = use_buffer(context, copy->target, copy->size_bytes, true);
    glCopyNamedBufferSubData(source.name, target.name, source.offset, target.offset,
                             (GLsizeiptr)copy->size_bytes);
}

static void fill_buffer(struct gl_context *context, const void *command)
{
    const struct cmd_write_buffer *fill = command;
    const struct gl_span target = use_buffer(context, fill->target, fill->size_bytes, true);
    gl_fill(context, target, *(const uint32_t *)fill->words, fill->size_bytes);
}

static void update_buffer(struct gl_context *context, const void *command)
{
    const struct cmd_write_buffer *update = command;
    const struct gl_span target = use_buffer(context, update->target, update->size_bytes, true);
    gl_upload(context, target, update->words, update->size_bytes);
}

static void copy_pixels(struct gl_context *context, const void *command)
{
    const struct cmd_copy_pixels *copy = command;
    const bool to_buffer = copy->head.detail == TRANSFER_IMAGE_TO_BUFFER;
    struct pixel_region region = {
        .pitch = copy->pitch,
        .place = use_image(context, copy->image, !to_buffer),
        .extent = copy->extent,
        .aspect = copy->aspect,
    };
    region.buffer =
        use_buffer(context, copy->buffer, gl_pixel_strides(&region).total_bytes, to_buffer);
    gl_transfer_pixels(context, to_buffer ? TO_BUFFER : TO_TEXTURE, &region);
}

static void copy_image(struct gl_context *context, const void *command)
{
    const struct cmd_copy_image *copy = command;
    const struct texture_place source = use_image(context, copy->source, false);
    const struct texture_place target = use_image(context, copy->target, true);
    gl_transfer_copy(context, source, target, copy->extent, copy->aspects);
}

static void resolve_image(struct gl_context *context, const void *command)
{
    const struct cmd_copy_image *resolve = command;
    const struct texture_place source = use_image(context, resolve->source, false);
    const struct texture_place target = use_image(context, resolve->target, true);
    const struct format *format = source.texture->format;
    const VkResolveModeFlagBits mode = format_is_integer(format->vk)
                                           ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                                           : VK_RESOLVE_MODE_AVERAGE_BIT;

    for (uint32_t layer = 0; layer < resolve->extent.depth; layer++) {
        gl_meta_resolve(context, (struct meta_surface){place_moved(source, 0, layer), format},
                        (struct meta_surface){place_moved(target, 0, layer), format},
                        (VkExtent2D){resolve->extent.width, resolve->extent.height},
                        VK_IMAGE_ASPECT_COLOR_BIT, mode);
    }
}

static void blit_image(struct gl_context *context, const void *command)
{
    const struct cmd_blit_image *blit = command;
    const struct texture_place source = use_image(context, blit->source, false);
    const struct texture_place target = use_image(context, blit->target, true);
    gl_meta_blit(context, &(struct meta_blit){source, target, blit->source_end, blit->target_end,
                                              blit->aspects, blit->filter});
}

static void clear_image(struct gl_context *context, const void *command)
{
    const struct cmd_clear_image *clear = command;
    gl_transfer_clear(context, gl_storage_use(context, clear->image->storage, true), &clear->range,
                      clear->value);
}

void gl_transfer_replay(struct gl_context *context, const struct command *command)
{
    static void (*const handlers[TRANSFER_KIND_COUNT])(struct gl_context *, const void *) = {
        [TRANSFER_COPY_BUFFER] = copy_buffer,     [TRANSFER_FILL_BUFFER] = fill_buffer,
        [TRANSFER_UPDATE_BUFFER] = update_buffer, [TRANSFER_BUFFER_TO_IMAGE] = copy_pixels,
        [TRANSFER_IMAGE_TO_BUFFER] = copy_pixels, [TRANSFER_COPY_IMAGE] = copy_image,
        [TRANSFER_RESOLVE_IMAGE] = resolve_image, [TRANSFER_BLIT_IMAGE] = blit_image,
        [TRANSFER_CLEAR_IMAGE] = clear_image,
    };
    handlers[command->detail](context, command);
}

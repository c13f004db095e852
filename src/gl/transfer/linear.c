#include <stdlib.h>
#include <string.h>

#include "gl/transfer/linear.h"
#include "gl/transfer/pixels.h"

/* Moves every texel between the texture and the memory. */
static void transfer(struct gl_context *context, struct gl_image_storage *storage,
                     enum pixel_direction direction)
{
    const struct gl_image_info *info = &storage->texture.info;
    struct gl_memory *memory = storage->linear.memory;
    const uint64_t size_bytes = gl_image_size_bytes(info);

    gl_memory_use(context, memory, storage->offset, size_bytes, direction == TO_BUFFER);
    gl_transfer_pixels(context, direction,
                       &(struct pixel_region){
                           .buffer = {memory->name, (intptr_t)(memory->base + storage->offset)},
                           .pitch = {info->extent.width, info->extent.height},
                           .place.texture = &storage->texture,
                           .extent = info->extent,
                           .aspect = VK_IMAGE_ASPECT_COLOR_BIT,
                       });
    if (direction == TO_BUFFER)
        context->stats.downloaded_bytes += size_bytes;
    else
        context->stats.uploaded_bytes += size_bytes;
}

static bool matches_snapshot(struct gl_context *context, const struct gl_image_storage *storage)
{
    const struct linear_state *linear = &storage->linear;
    if (!linear->has_snapshot)
        return false;
    const size_t size_bytes = gl_image_size_bytes(&storage->texture.info);
    context->stats.scanned_bytes += size_bytes;
    return !memcmp(linear->snapshot, (char *)linear->memory->map + storage->offset, size_bytes);
}

/* Without one the image is uploaded in each epoch: while the mapping may lag behind the device, and
 * in memory that has no mapping. */
static void take_snapshot(const struct gl_context *context, struct gl_image_storage *storage)
{
    struct linear_state *linear = &storage->linear;
    const size_t size_bytes = gl_image_size_bytes(&storage->texture.info);
    const void *bytes = gl_memory_peek(context, linear->memory, storage->offset, size_bytes);

    if (bytes && !linear->snapshot)
        linear->snapshot = malloc(size_bytes);
    linear->has_snapshot = bytes && linear->snapshot;
    if (linear->has_snapshot)
        memcpy(linear->snapshot, bytes, size_bytes);
}

void gl_linear_use(struct gl_context *context, struct gl_image_storage *storage, bool write)
{
    struct linear_state *linear = &storage->linear;
    if (!linear->memory->name)
        return;

    if (linear->epoch != context->epoch && !linear->is_dirty &&
        !matches_snapshot(context, storage)) {
        glMemoryBarrier(GL_TEXTURE_UPDATE_BARRIER_BIT | GL_PIXEL_BUFFER_BARRIER_BIT |
                        GL_BUFFER_UPDATE_BARRIER_BIT);
        transfer(context, storage, TO_TEXTURE);
        storage->version++;
        if (!write)
            take_snapshot(context, storage);
    }
    linear->epoch = context->epoch;
    if (write) {
        linear->has_snapshot = false;
        linear->is_dirty = context->images->has_dirty_linear = true;
    }
}

void gl_linear_flush(struct gl_context *context)
{
    glMemoryBarrier(GL_TEXTURE_UPDATE_BARRIER_BIT | GL_PIXEL_BUFFER_BARRIER_BIT |
                    GL_BUFFER_UPDATE_BARRIER_BIT);
    for (struct gl_image_storage *each = context->images->linear; each; each = each->linear.next) {
        if (each->linear.is_dirty && each->linear.memory->name)
            transfer(context, each, TO_BUFFER);
        each->linear.is_dirty = false;
    }
    context->images->has_dirty_linear = false;
}

/* Recording of copies, blits, resolves and clears, one command for each region. */
#include <string.h>

#include "vk/cmd_buffer.h"
#include "vk/cmd_transfer.h"
#include "vk/planes.h"

static struct buffer_place place_in_buffer(VkCommandBuffer cmd, VkBuffer buffer, uint64_t offset)
{
    return (struct buffer_place){buffer_from_handle(device_of(cmd), buffer), offset};
}

static struct image_place place_in_image(VkImage image, const VkImageSubresourceLayers *layers,
                                         VkOffset3D offset)
{
    offset.z += (int32_t)layers->baseArrayLayer;
    return (struct image_place){image_plane(image, plane_of_aspect(layers->aspectMask)),
                                layers->mipLevel, offset};
}

static uint32_t layer_count(VkImage image, const VkImageSubresourceLayers *layers)
{
    return image_layer_count(gl_image_from_handle(image), layers->baseArrayLayer,
                             layers->layerCount);
}

static VkExtent3D extent_in_image(VkImage image, const VkImageSubresourceLayers *layers,
                                  VkExtent3D extent)
{
    if (gl_image_from_handle(image)->info.type != VK_IMAGE_TYPE_3D)
        extent.depth = layer_count(image, layers);
    return extent;
}

static void copy_buffer(VkCommandBuffer cmd, VkBuffer source, VkBuffer target,
                        const VkBufferCopy *region)
{
    STREAM_RECORD(stream_of(cmd), struct cmd_copy_buffer, OP_TRANSFER, TRANSFER_COPY_BUFFER,
                  .source = place_in_buffer(cmd, source, region->srcOffset),
                  .target = place_in_buffer(cmd, target, region->dstOffset),
                  .size_bytes = region->size);
}

void vkongl_CmdCopyBuffer(VkCommandBuffer cmd, VkBuffer source, VkBuffer target, uint32_t count,
                          const VkBufferCopy *regions)
{
    for (uint32_t i = 0; i < count; i++)
        copy_buffer(cmd, source, target, &regions[i]);
}

void vkongl_CmdCopyBuffer2(VkCommandBuffer cmd, const VkCopyBufferInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_buffer(cmd, info->srcBuffer, info->dstBuffer,
                    FIRST_FORM(VkBufferCopy, info->pRegions[i]));
}

static void write_buffer(VkCommandBuffer cmd, enum transfer_kind kind, struct buffer_place target,
                         uint64_t size_bytes, const void *data, size_t data_bytes)
{
    struct cmd_write_buffer *write =
        stream_append(stream_of(cmd), OP_TRANSFER, kind, sizeof(*write) + data_bytes);
    if (!write)
        return;
    write->target = target;
    write->size_bytes = size_bytes;
    memcpy(write->words, data, data_bytes);
}

void vkongl_CmdFillBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                          VkDeviceSize size, uint32_t word)
{
    const struct buffer_place target = place_in_buffer(cmd, buffer, offset);
    if (size == VK_WHOLE_SIZE && target.buffer)
        size = (target.buffer->size - offset) / sizeof(word) * sizeof(word);
    if (size)
        write_buffer(cmd, TRANSFER_FILL_BUFFER, target, size, &word, sizeof(word));
}

void vkongl_CmdUpdateBuffer(VkCommandBuffer cmd, VkBuffer buffer, VkDeviceSize offset,
                            VkDeviceSize size, const void *data)
{
    write_buffer(cmd, TRANSFER_UPDATE_BUFFER, place_in_buffer(cmd, buffer, offset), size, data,
                 size);
}

struct cmd_copy_pixels image_pixel_copy(enum transfer_kind kind, VkImage image,
                                        const VkBufferImageCopy *region)
{
    const VkImageSubresourceLayers *layers = &region->imageSubresource;
    const VkExtent3D extent = extent_in_image(image, layers, region->imageExtent);
    return (struct cmd_copy_pixels){
        .head = {OP_TRANSFER, kind, sizeof(struct cmd_copy_pixels)},
        .image = place_in_image(image, layers, region->imageOffset),
        .extent = extent,
        .pitch = {MAX(region->bufferRowLength, extent.width),
                  MAX(region->bufferImageHeight, extent.height)},
        .aspect = aspects_in_plane(layers->aspectMask),
    };
}

static void record(VkCommandBuffer cmd, const struct command *command, VkExtent3D extent)
{
    void *recorded =
        extent.width && extent.height && extent.depth
            ? stream_append(stream_of(cmd), command->opcode, command->detail, command->size_bytes)
            : NULL;
    if (recorded)
        memcpy(recorded, command, command->size_bytes);
}

static void copy_pixels(VkCommandBuffer cmd, enum transfer_kind kind, VkBuffer buffer,
                        VkImage image, const VkBufferImageCopy *region)
{
    struct cmd_copy_pixels copy = image_pixel_copy(kind, image, region);
    copy.buffer = place_in_buffer(cmd, buffer, region->bufferOffset);
    record(cmd, &copy.head, copy.extent);
}

void vkongl_CmdCopyBufferToImage(VkCommandBuffer cmd, VkBuffer buffer, VkImage image,
                                 VkImageLayout layout, uint32_t count,
                                 const VkBufferImageCopy *regions)
{
    for (uint32_t i = 0; i < count; i++)
        copy_pixels(cmd, TRANSFER_BUFFER_TO_IMAGE, buffer, image, &regions[i]);
}

void vkongl_CmdCopyBufferToImage2(VkCommandBuffer cmd, const VkCopyBufferToImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_pixels(cmd, TRANSFER_BUFFER_TO_IMAGE, info->srcBuffer, info->dstImage,
                    FIRST_FORM(VkBufferImageCopy, info->pRegions[i]));
}

void vkongl_CmdCopyImageToBuffer(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                                 VkBuffer buffer, uint32_t count, const VkBufferImageCopy *regions)
{
    for (uint32_t i = 0; i < count; i++)
        copy_pixels(cmd, TRANSFER_IMAGE_TO_BUFFER, buffer, image, &regions[i]);
}

void vkongl_CmdCopyImageToBuffer2(VkCommandBuffer cmd, const VkCopyImageToBufferInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_pixels(cmd, TRANSFER_IMAGE_TO_BUFFER, info->dstBuffer, info->srcImage,
                    FIRST_FORM(VkBufferImageCopy, info->pRegions[i]));
}

struct cmd_copy_image image_copy(enum transfer_kind kind, VkImage source, VkImage target,
                                 const VkImageCopy *region)
{
    return (struct cmd_copy_image){
        .head = {OP_TRANSFER, kind, sizeof(struct cmd_copy_image)},
        .source = place_in_image(source, &region->srcSubresource, region->srcOffset),
        .target = place_in_image(target, &region->dstSubresource, region->dstOffset),
        .extent = extent_in_image(source, &region->srcSubresource, region->extent),
        .aspects = aspects_in_plane(region->srcSubresource.aspectMask),
    };
}

/* A resolve's region has the fields of a copy's. */
static void copy_image(VkCommandBuffer cmd, enum transfer_kind kind, VkImage source, VkImage target,
                       const VkImageCopy *region)
{
    const struct cmd_copy_image copy = image_copy(kind, source, target, region);
    record(cmd, &copy.head, copy.extent);
}

void vkongl_CmdCopyImage(VkCommandBuffer cmd, VkImage source, VkImageLayout source_layout,
                         VkImage target, VkImageLayout target_layout, uint32_t count,
                         const VkImageCopy *regions)
{
    for (uint32_t i = 0; i < count; i++)
        copy_image(cmd, TRANSFER_COPY_IMAGE, source, target, &regions[i]);
}

void vkongl_CmdCopyImage2(VkCommandBuffer cmd, const VkCopyImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_image(cmd, TRANSFER_COPY_IMAGE, info->srcImage, info->dstImage,
                   FIRST_FORM(VkImageCopy, info->pRegions[i]));
}

void vkongl_CmdResolveImage(VkCommandBuffer cmd, VkImage source, VkImageLayout source_layout,
                            VkImage target, VkImageLayout target_layout, uint32_t count,
                            const VkImageResolve *regions)
{
    for (uint32_t i = 0; i < count; i++)
        copy_image(cmd, TRANSFER_RESOLVE_IMAGE, source, target, (const VkImageCopy *)&regions[i]);
}

void vkongl_CmdResolveImage2(VkCommandBuffer cmd, const VkResolveImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++)
        copy_image(cmd, TRANSFER_RESOLVE_IMAGE, info->srcImage, info->dstImage,
                   FIRST_FORM(VkImageCopy, info->pRegions[i]));
}

static VkOffset3D box_end(VkImage image, const VkImageSubresourceLayers *layers, VkOffset3D end)
{
    end.z += (int32_t)(layers->baseArrayLayer + layer_count(image, layers) - 1);
    return end;
}

static void blit_image(VkCommandBuffer cmd, VkImage source, VkImage target,
                       const VkImageBlit *region, VkFilter filter)
{
    const VkImageSubresourceLayers *from = &region->srcSubresource;
    const VkImageSubresourceLayers *to = &region->dstSubresource;
    STREAM_RECORD(stream_of(cmd), struct cmd_blit_image, OP_TRANSFER, TRANSFER_BLIT_IMAGE,
                  .source = place_in_image(source, from, region->srcOffsets[0]),
                  .target = place_in_image(target, to, region->dstOffsets[0]),
                  .source_end = box_end(source, from, region->srcOffsets[1]),
                  .target_end = box_end(target, to, region->dstOffsets[1]),
                  .aspects = from->aspectMask, .filter = filter);
}

void vkongl_CmdBlitImage(VkCommandBuffer cmd, VkImage source, VkImageLayout source_layout,
                         VkImage target, VkImageLayout target_layout, uint32_t count,
                         const VkImageBlit *regions, VkFilter filter)
{
    for (uint32_t i = 0; i < count; i++)
        blit_image(cmd, source, target, &regions[i], filter);
}

void vkongl_CmdBlitImage2(VkCommandBuffer cmd, const VkBlitImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++)
        blit_image(cmd, info->srcImage, info->dstImage, FIRST_FORM(VkImageBlit, info->pRegions[i]),
                   info->filter);
}

static void clear_image(VkCommandBuffer cmd, VkImage handle, VkClearValue value, uint32_t count,
                        const VkImageSubresourceRange *ranges)
{
    struct gl_image *image = gl_image_from_handle(handle);
    for (uint32_t i = 0; i < count; i++)
        STREAM_RECORD(stream_of(cmd), struct cmd_clear_image, OP_TRANSFER, TRANSFER_CLEAR_IMAGE,
                      .image = image, .range = image_range(image, ranges[i]), .value = value);
}

void vkongl_CmdClearColorImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                               const VkClearColorValue *color, uint32_t count,
                               const VkImageSubresourceRange *ranges)
{
    clear_image(cmd, image, (VkClearValue){.color = *color}, count, ranges);
}

void vkongl_CmdClearDepthStencilImage(VkCommandBuffer cmd, VkImage image, VkImageLayout layout,
                                      const VkClearDepthStencilValue *value, uint32_t count,
                                      const VkImageSubresourceRange *ranges)
{
    clear_image(cmd, image, (VkClearValue){.depthStencil = *value}, count, ranges);
}

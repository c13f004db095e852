#include "common.h"

#include <endian.h>

struct buffer noise(VkDeviceSize size, uint32_t seed)
{
    struct buffer buffer = make_buffer(size, NULL);
    for (VkDeviceSize i = 0; i < size; i++) {
        seed = seed * 1664525 + 1013904223;
        buffer.bytes[i] = (uint8_t)(seed >> 24);
    }
    return buffer;
}

void copy_to_image(struct buffer buffer, struct image image, VkBufferImageCopy region)
{
    vkCmdCopyBufferToImage(t.cmd, buffer.handle, image.handle, GENERAL, 1, &region);
    barrier();
}

void copy_to_buffer(struct image image, struct buffer buffer, VkBufferImageCopy region)
{
    vkCmdCopyImageToBuffer(t.cmd, image.handle, GENERAL, buffer.handle, 1, &region);
    barrier();
}

void copy_image(struct image source, struct image target, VkImageCopy region)
{
    vkCmdCopyImage(t.cmd, source.handle, GENERAL, target.handle, GENERAL, 1, &region);
    barrier();
}

void copy_whole_image(struct image source, struct image target)
{
    const VkImageSubresourceLayers first = {source.aspects, 0, 0, 1};
    copy_image(source, target,
               (VkImageCopy){first, {0}, first, {0}, {source.width, source.height, source.depth}});
}

void blit_image(struct image source, struct image target, VkImageBlit region, VkFilter filter)
{
    vkCmdBlitImage(t.cmd, source.handle, GENERAL, target.handle, GENERAL, 1, &region, filter);
    barrier();
}

static VkOffset3D far_corner(struct image image)
{
    return (VkOffset3D){(int32_t)image.width, (int32_t)image.height, (int32_t)image.depth};
}

void blit_whole_image(struct image source, struct image target, VkFilter filter)
{
    const VkImageSubresourceLayers first = {source.aspects, 0, 0, 1};
    blit_image(source, target,
               (VkImageBlit){first, {{0}, far_corner(source)}, first, {{0}, far_corner(target)}},
               filter);
}

void clear_to(struct image image, VkClearColorValue color)
{
    const VkImageSubresourceRange range = whole_image(image);
    vkCmdClearColorImage(t.cmd, image.handle, GENERAL, &color, 1, &range);
    barrier();
}

struct image make_picture(uint32_t width, uint32_t height, uint32_t count, const uint32_t *colors)
{
    uint32_t texels[64];
    EXPECT(count == width * height && count <= ARRAY_SIZE(texels));
    for (uint32_t i = 0; i < count; i++)
        texels[i] = htobe32(colors[i]);
    struct image image = make_image(.width = width, .height = height);
    upload_image(image, texels, count * sizeof(texels[0]));
    return image;
}

struct image viewed_as(struct image image, VkFormat format, VkImageUsageFlags usage)
{
    image.format = format;
    image.view = CREATE(ImageView, .pNext = INFO(ImageViewUsageCreateInfo, .usage = usage),
                        .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = format,
                        .subresourceRange = {image.aspects, 0, 1, 0, 1});
    return image;
}

const void *fetch_texel(VkImageView view, const char *prefix)
{
    char source[256];
    snprintf(source, sizeof(source),
             "layout(binding = 0) uniform %ssampler2D image;"
             "layout(binding = 1) buffer B { %svec4 texel; };"
             "void main() { texel = texelFetch(image, ivec2(0), 0); }",
             prefix, prefix);
    struct buffer out = make_buffer(16, NULL);
    run_compute(source, 1, combined(view, make_sampler(VK_FILTER_NEAREST)), storage_buffer(out));
    return out.data;
}

void begin_loading(struct image color)
{
    vkCmdBeginRenderingKHR(
        t.cmd, INFO(RenderingInfo, .renderArea.extent = {color.width, color.height},
                    .layerCount = 1, .colorAttachmentCount = 1,
                    .pColorAttachments = INFO(RenderingAttachmentInfo, .imageView = color.view,
                                              .imageLayout = GENERAL)));
    set_viewport(color.width, color.height);
}

struct image bind_image(struct image image, VkDeviceMemory memory, VkDeviceSize offset)
{
    const VkImageLayout initial = image.tiling == VK_IMAGE_TILING_LINEAR
                                      ? VK_IMAGE_LAYOUT_PREINITIALIZED
                                      : VK_IMAGE_LAYOUT_UNDEFINED;
    image.handle = CREATE(Image, .flags = image.flags, .imageType = VK_IMAGE_TYPE_2D,
                          .format = image.format, .extent = {image.width, image.height, 1},
                          .mipLevels = 1, .arrayLayers = 1, .samples = VK_SAMPLE_COUNT_1_BIT,
                          .tiling = image.tiling, .usage = image.usage, .initialLayout = initial);
    VK_OK(vkBindImageMemory(t.device, image.handle, memory, offset));
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(t.cmd, all, all, 0, 0, NULL, 0, NULL, 1,
                         INFO(ImageMemoryBarrier, .oldLayout = initial, .newLayout = GENERAL,
                              .image = image.handle, .subresourceRange = whole_image(image)));
    barrier();
    return image;
}

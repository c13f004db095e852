#include "viewer/snapshot.h"

#include <png.h>
#include <stdio.h>

static void write_png(const char *path, VkExtent2D extent, const void *pixels)
{
    png_image png = {
        .version = PNG_IMAGE_VERSION,
        .width = extent.width,
        .height = extent.height,
        .format = PNG_FORMAT_BGRA,
    };
    if (!png_image_write_to_file(&png, path, false, pixels, 0, NULL))
        die("Cannot write %s: %s", path, png.message);
    printf("Wrote %s\n", path);
}

void snapshot(const struct renderer *renderer, const struct scene *scene, const char *path)
{
    const struct gpu *gpu = renderer->gpu;
    const VkExtent2D extent = renderer->extent;
    const struct image_shape shape = {COLOR_FORMAT, extent, 1, VK_SAMPLE_COUNT_1_BIT,
                                      VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                          VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    const struct image target = image_create(gpu, &shape);
    const struct buffer pixels = buffer_create(gpu, sizeof(uint32_t) * extent.width * extent.height,
                                               VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    const VkBufferImageCopy copy = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageExtent = {extent.width, extent.height, 1},
    };
    const VkImageLayout layout = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    VkCommandBuffer commands = begin_commands(gpu_allocate_commands(gpu));
    renderer_record(renderer, commands, 0, scene, &target, layout);
    vkCmdCopyImageToBuffer(commands, target.handle, layout, pixels.handle, 1, &copy);
    gpu_run_commands(gpu, commands);

    if (path)
        write_png(path, extent, pixels.data);
    buffer_destroy(gpu, &pixels);
    image_destroy(gpu, &target);
}

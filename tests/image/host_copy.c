/* Copies that the host makes, with no command buffer. */
#include "support/test.h"

#define GENERAL VK_IMAGE_LAYOUT_GENERAL
#define COLOR_LAYER(layer)                                                                         \
    {                                                                                              \
        VK_IMAGE_ASPECT_COLOR_BIT, 0, layer, 1                                                     \
    }
#define HOST_USAGE                                                                                 \
    (VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |                          \
     VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)

static void host_write(struct image image, VkMemoryToImageCopy *region, VkHostImageCopyFlags flags)
{
    VK_OK(vkCopyMemoryToImageEXT(t.device, INFO(CopyMemoryToImageInfo, .flags = flags,
                                                .dstImage = image.handle, .dstImageLayout = GENERAL,
                                                .regionCount = 1, .pRegions = region)));
}

static void host_read(struct image image, VkImageToMemoryCopy *region, VkHostImageCopyFlags flags)
{
    VK_OK(vkCopyImageToMemoryEXT(t.device, INFO(CopyImageToMemoryInfo, .flags = flags,
                                                .srcImage = image.handle, .srcImageLayout = GENERAL,
                                                .regionCount = 1, .pRegions = region)));
}

TEST(host_copy, moves_regions_in_across_and_out)
{
    REQUIRE(t.host_copy.hostImageCopy);
    struct image first = make_image(.usage = HOST_USAGE, .layers = 2);
    struct image second = make_image(.usage = HOST_USAGE, .layers = 2);
    clear_image(second, WHITE);
    submit();
    VK_OK(vkTransitionImageLayoutEXT(t.device, 1,
                                     INFO(HostImageLayoutTransitionInfo, .image = first.handle,
                                          .newLayout = GENERAL,
                                          .subresourceRange = whole_image(first))));
    host_write(first,
               INFO(MemoryToImageCopy, .pHostPointer = (uint32_t[]){1, 2, 99, 3, 4},
                    .memoryRowLength = 3, .imageSubresource = COLOR_LAYER(1), .imageOffset = {2, 1},
                    .imageExtent = {2, 2, 1}),
               0);
    VK_OK(vkCopyImageToImageEXT(
        t.device,
        INFO(CopyImageToImageInfo, .srcImage = first.handle, .srcImageLayout = GENERAL,
             .dstImage = second.handle, .dstImageLayout = GENERAL, .regionCount = 1,
             .pRegions = INFO(ImageCopy2, .srcSubresource = COLOR_LAYER(1), .srcOffset = {2, 1},
                              .dstSubresource = COLOR_LAYER(0), .extent = {2, 2, 1}))));
    uint32_t words[7] = {9, 9, 9, 9, 9, 9, 9};
    host_read(second,
              INFO(ImageToMemoryCopy, .pHostPointer = words, .memoryRowLength = 4,
                   .imageSubresource = COLOR_LAYER(0), .imageExtent = {3, 2, 1}),
              0);
    EXPECT_WORDS(words, 1, 2, ~0u, 9, 3, 4, ~0u);
    EXPECT_WORDS(read_image(second).words, 1, 2, ~0u, ~0u, 3, 4);
}

TEST(host_copy, takes_back_the_raw_bytes_that_it_gave)
{
    REQUIRE(t.host_copy.hostImageCopy);
    struct image from = make_image(.usage = HOST_USAGE), to = make_image(.usage = HOST_USAGE);
    clear_image(from, GREEN);
    submit();
    VkSubresourceHostMemcpySize *raw = INFO(SubresourceHostMemcpySize);
    vkGetImageSubresourceLayout2EXT(
        t.device, from.handle,
        INFO(ImageSubresource2, .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT}),
        INFO(SubresourceLayout2, .pNext = raw));
    void *bytes = scratch(raw->size);
    host_read(from,
              INFO(ImageToMemoryCopy, .pHostPointer = bytes, .imageSubresource = COLOR_LAYER(0),
                   .imageExtent = {4, 4, 1}),
              VK_HOST_IMAGE_COPY_MEMCPY);
    host_write(to,
               INFO(MemoryToImageCopy, .pHostPointer = bytes, .imageSubresource = COLOR_LAYER(0),
                    .imageExtent = {4, 4, 1}),
               VK_HOST_IMAGE_COPY_MEMCPY);
    EXPECT_FILLED(to, GREEN);
}

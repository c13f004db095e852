/* Copies keep bytes, and touch nothing outside their regions. */
#include "common.h"

TEST(copy, fills_updates_and_copies_buffers)
{
    struct buffer first = make_buffer(18, NULL), second = WORDS(9, 9, 9, 9);
    uint32_t update = 5;
    vkCmdFillBuffer(t.cmd, first.handle, 4, VK_WHOLE_SIZE, 7);
    barrier();
    vkCmdUpdateBuffer(t.cmd, first.handle, 8, 4, &update);
    update = 6;
    barrier();
    vkCmdCopyBuffer2KHR(t.cmd, INFO(CopyBufferInfo2, .srcBuffer = first.handle,
                                    .dstBuffer = second.handle, .regionCount = 1,
                                    .pRegions = INFO(BufferCopy2, .srcOffset = 8, 4, 8)));
    submit();
    EXPECT_WORDS(first.words, 0, 7, 5, 7);
    EXPECT_EQ(first.bytes[16], 0);
    EXPECT_WORDS(second.words, 9, 5, 7, 9);
}

/* Sends a padded region to the image and back, into other noise. Sizes are in blocks. */
static void expect_round_trip(struct image image, VkBufferImageCopy region, uint32_t block_side,
                              uint32_t block_bytes)
{
    const VkDeviceSize size = 4096;
    struct buffer sent = noise(size, 1), received = noise(size, 2), expected = noise(size, 2);
    const size_t row_bytes = (size_t)region.bufferRowLength / block_side * block_bytes;
    const size_t layer_bytes = region.bufferImageHeight / block_side * row_bytes;
    const uint32_t layers = region.imageSubresource.layerCount * region.imageExtent.depth;

    for (uint32_t layer = 0; layer < layers; layer++) {
        for (uint32_t row = 0; row * block_side < region.imageExtent.height; row++) {
            const size_t at = region.bufferOffset + layer * layer_bytes + row * row_bytes;
            memcpy(expected.bytes + at, sent.bytes + at,
                   div_round_up(region.imageExtent.width, block_side) * block_bytes);
        }
    }
    copy_to_image(sent, image, region);
    copy_to_buffer(image, received, region);
    submit();
    EXPECT_BYTES(received.data, expected.data, size);
}

TEST(copy, honours_row_length_and_image_height)
{
    expect_round_trip(make_image(VK_FORMAT_R8_UNORM, 16, 16, .levels = 2, .layers = 4),
                      (VkBufferImageCopy){3, 7, 5, {COLOR_ASPECT, 1, 1, 3}, {2, 1}, {5, 3, 1}}, 1,
                      1);
    expect_round_trip(make_image(VK_FORMAT_R16G16_SFLOAT, 8, 8, 8),
                      (VkBufferImageCopy){8, 6, 4, FIRST_LAYER, {1, 2, 3}, {5, 3, 2}}, 1, 4);
    expect_round_trip(make_image(.width = 8, .layers = 4, .one_dimensional = true),
                      (VkBufferImageCopy){4, 6, 3, {COLOR_ASPECT, 0, 1, 3}, {2}, {5, 1, 1}}, 1, 4);
    expect_round_trip(make_image(.layers = 6, .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT),
                      (VkBufferImageCopy){4, 6, 5, {COLOR_ASPECT, 0, 2, 3}, {1}, {3, 4, 1}}, 1, 4);
    expect_round_trip(make_image(depth_stencil_format(), 8, 8, .layers = 3),
                      (VkBufferImageCopy){4, 7, 5, {STENCIL_ASPECT, 0, 1, 2}, {2, 1}, {5, 3, 1}}, 1,
                      1);
}

static uint32_t bc_block_bytes(VkFormat format)
{
    return format <= VK_FORMAT_BC1_RGBA_SRGB_BLOCK || format == VK_FORMAT_BC4_UNORM_BLOCK ||
                   format == VK_FORMAT_BC4_SNORM_BLOCK
               ? 8
               : 16;
}

TEST(copy, moves_the_blocks_of_each_compressed_format)
{
    REQUIRE(t.features.textureCompressionBC);
    for (VkFormat f = VK_FORMAT_BC1_RGB_UNORM_BLOCK; f <= VK_FORMAT_BC7_SRGB_BLOCK; f++) {
        struct image image = make_image(f, 28, 20, .levels = 5, .layers = 3);
        expect_round_trip(
            image, (VkBufferImageCopy){16, 16, 12, {COLOR_ASPECT, 1, 1, 2}, {4, 4}, {10, 6, 1}}, 4,
            bc_block_bytes(f));
        expect_round_trip(image,
                          (VkBufferImageCopy){0, 4, 4, {COLOR_ASPECT, 4, 0, 3}, {0}, {1, 1, 1}}, 4,
                          bc_block_bytes(f));
    }
}

TEST(copy, goes_between_blocks_and_texels)
{
    REQUIRE(t.features.textureCompressionBC);
    struct image texels = make_image(VK_FORMAT_R16G16B16A16_SFLOAT, 2, 2);
    struct image blocks = make_image(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 6, 7);
    struct image other_blocks = make_image(VK_FORMAT_BC4_SNORM_BLOCK, 8, 8);
    struct image back = make_image(VK_FORMAT_R32G32_UINT, 2, 2);
    struct buffer bytes = noise(32, 3);
    upload_image(texels, bytes.data, bytes.size);
    copy_whole_image(texels, other_blocks);
    copy_whole_image(other_blocks, back);
    EXPECT_BYTES(read_image(back).bytes, bytes.data, bytes.size);

    upload_image(blocks, noise(32, 4).data, 32);
    copy_whole_image(blocks, back);
    EXPECT_BYTES(read_image(back).bytes, noise(32, 4).data, 32);
}

TEST(copy, keeps_bytes_between_formats)
{
    const VkFormat pairs[][2] = {
        {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM},
        {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_B8G8R8A8_SRGB},
        {VK_FORMAT_A2B10G10R10_UINT_PACK32, VK_FORMAT_R32_SFLOAT},
        {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_E5B9G9R9_UFLOAT_PACK32},
        {VK_FORMAT_R5G6B5_UNORM_PACK16, VK_FORMAT_R16_UINT},
        {VK_FORMAT_R8G8_SNORM, VK_FORMAT_B4G4R4A4_UNORM_PACK16},
        {VK_FORMAT_A1R5G5B5_UNORM_PACK16, VK_FORMAT_R5G6B5_UNORM_PACK16},
    };
    for (uint32_t i = 0; i < ARRAY_SIZE(pairs); i++) {
        struct image source = make_image(pairs[i][0]), target = make_image(pairs[i][1]);
        struct buffer bytes = noise(i < 4 ? 64 : 32, i);
        upload_image(source, bytes.data, bytes.size);
        copy_whole_image(source, target);
        EXPECT_BYTES(read_image(target).bytes, bytes.data, bytes.size);
    }
}

TEST(copy, goes_between_layers_and_slices)
{
    struct image layers = make_image(.layers = 3), slices = make_image(.depth = 4);
    struct buffer bytes = noise(192, 5);
    upload_image(layers, bytes.data, bytes.size);
    copy_image(layers, slices,
               (VkImageCopy){{COLOR_ASPECT, 0, 1, 2}, {0}, FIRST_LAYER, {0, 0, 2}, {4, 4, 2}});
    EXPECT_BYTES(read_image(slices).bytes + 128, bytes.bytes + 64, 128);
    copy_image(slices, layers, (VkImageCopy){FIRST_LAYER, {0, 0, 3}, FIRST_LAYER, {0}, {4, 4, 1}});
    EXPECT_BYTES(read_image(layers).bytes, bytes.bytes + 128, 64);
}

TEST(copy, goes_between_the_layers_of_1d_images)
{
    struct image source = make_image(.layers = 3, .one_dimensional = true);
    struct image target = make_image(.layers = 4, .one_dimensional = true);
    struct buffer bytes = noise(48, 6);
    upload_image(source, bytes.data, bytes.size);
    copy_image(source, target,
               (VkImageCopy){{COLOR_ASPECT, 0, 1, VK_REMAINING_ARRAY_LAYERS},
                             {0},
                             {COLOR_ASPECT, 0, 2, VK_REMAINING_ARRAY_LAYERS},
                             {0},
                             {4, 1, 1}});
    EXPECT_BYTES(read_layer(target, 2).bytes, bytes.bytes + 16, 16);
    EXPECT_BYTES(read_layer(target, 3).bytes, bytes.bytes + 32, 16);
}

TEST(copy, large_images_pass_in_bands)
{
    struct image source = make_image(VK_FORMAT_R5G6B5_UNORM_PACK16, 2048, 1100);
    struct image target = make_image(VK_FORMAT_R16_UINT, 2048, 1100);
    struct buffer bytes = noise((VkDeviceSize)2048 * 1100 * 2, 7);
    upload_image(source, bytes.data, bytes.size);
    copy_whole_image(source, target);
    EXPECT_BYTES(read_image(target).bytes, bytes.data, bytes.size);

    struct image stencil = make_image(depth_stencil_format(), 1024, 1100);
    copy_to_image(bytes, stencil,
                  (VkBufferImageCopy){.imageSubresource = {STENCIL_ASPECT, 0, 0, 1},
                                      .imageExtent = {1024, 1100, 1}});
    EXPECT_BYTES(read_subresource(stencil, STENCIL_ASPECT, 0, 0).bytes, bytes.data,
                 (size_t)1024 * 1100);
}

TEST(copy, clears_only_its_range)
{
    struct image image = make_image(.levels = 3, .layers = 3);
    const VkClearColorValue green = clear_color(GREEN);
    clear_image(image, RED);
    vkCmdClearColorImage(
        t.cmd, image.handle, GENERAL, &green, 1,
        &(VkImageSubresourceRange){COLOR_ASPECT, 1, VK_REMAINING_MIP_LEVELS, 1, 1});
    for (uint32_t level = 0; level < 3; level++) {
        for (uint32_t layer = 0; layer < 3; layer++)
            EXPECT_PIXEL(read_subresource(image, COLOR_ASPECT, level, layer), 0, 0,
                         level && layer == 1 ? GREEN : RED);
    }
}

/* 3D images with more levels than their faces have, which some GLs hold only with padding. */
#include "shader/common.h"

#define LEVELS 6

static uint32_t side_at(uint32_t side, uint32_t level)
{
    return side >> level ? side >> level : 1;
}

static VkBufferImageCopy whole_level(struct image image, uint32_t level)
{
    return (VkBufferImageCopy){.imageSubresource = {image.aspects, level, 0, 1},
                               .imageExtent = {side_at(image.width, level),
                                               side_at(image.height, level),
                                               side_at(image.depth, level)}};
}

/* Red counts the level, and green the texel within its slice. */
static struct image make_volume(uint32_t width, uint32_t height)
{
    struct image image = make_image(.width = width, .height = height, .depth = 32, .levels = LEVELS,
                                    .storage = true);
    for (uint32_t level = 0; level < LEVELS; level++) {
        const VkBufferImageCopy region = whole_level(image, level);
        const uint32_t face = region.imageExtent.width * region.imageExtent.height;
        struct buffer texels = make_buffer((VkDeviceSize)4 * face * region.imageExtent.depth, NULL);
        for (uint32_t i = 0; i < face * region.imageExtent.depth; i++)
            texels.words[i] = 0xff000000 | (10 + i % face * 20) << 8 | level * 20;
        vkCmdCopyBufferToImage(t.cmd, texels.handle, image.handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                               &region);
    }
    barrier();
    return image;
}

static VkImageView view_of_levels(struct image image, uint32_t first, uint32_t count)
{
    return CREATE(ImageView, .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_3D,
                  .format = image.format, .subresourceRange = {image.aspects, first, count, 0, 1});
}

#define DIGITS "uint digits(ivec3 size) { return size.x * 10000 + size.y * 100 + size.z; }"

TEST(deep_volumes, have_their_own_sizes)
{
    for (uint32_t tall = 0; tall < 2; tall++) {
        struct image image = make_volume(tall ? 2 : 4, tall ? 4 : 2);
        VkSampler sampler = make_sampler(VK_FILTER_NEAREST);
        EXPECT_WORDS(
            results_of(
                OUT DIGITS
                "layout(binding = 1) uniform sampler3D whole;"
                "layout(binding = 2) uniform sampler3D rest;"
                "layout(binding = 3, rgba8) uniform image3D first;"
                "layout(binding = 4, rgba8) uniform image3D second;"
                "void main() {"
                "    r[0] = textureQueryLevels(whole); r[1] = digits(textureSize(whole, 0));"
                "    r[2] = digits(textureSize(whole, 4)); r[3] = digits(textureSize(rest, 0));"
                "    r[4] = digits(imageSize(first)); r[5] = digits(imageSize(second));"
                "    r[6] = packUnorm4x8(texelFetch(whole, ivec3(0), 5));"
                "}",
                combined(image.view, sampler),
                combined(view_of_levels(image, 1, LEVELS - 1), sampler),
                storage_image(view_of_levels(image, 0, 1)),
                storage_image(view_of_levels(image, 1, 1))),
            LEVELS, tall ? 20432 : 40232, 10102, tall ? 10216 : 20116, tall ? 20432 : 40232,
            tall ? 10216 : 20116, 0xff000a64);
    }
}

TEST(deep_volumes, filter_and_wrap_at_their_own_edges)
{
    VkSampler sampler =
        CREATE(Sampler, .minFilter = VK_FILTER_LINEAR, .magFilter = VK_FILTER_LINEAR,
               .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .maxLod = LEVELS);
    struct image target = render(
        3, .layout = BIND(combined(make_volume(4, 1).view, sampler)),
        .fragment = COLOR
        "layout(binding = 0) uniform sampler3D volume;"
        "void main() {"
        "    vec4 forms[] = {texture(volume, vec3(.625, .5, .5)), texture(volume, vec3(1, .5, .5)),"
        "                    textureLod(volume, vec3(.75), 1), textureLod(volume, vec3(.3), 4.5)};"
        "    color = forms[int(gl_FragCoord.x)];"
        "}");
    const struct pixels pixels = read_image(target);
    const uint32_t expected[] = {0x003200ff, 0x002800ff, 0x141e00ff, 0x5a0a00ff};
    for (uint32_t x = 0; x < 4; x++)
        EXPECT_PIXEL(pixels, x, 0, expected[x]);
}

TEST(deep_volumes, blits_stop_at_their_edges)
{
    struct image source = make_volume(2, 1);
    struct image target = make_image(.width = 4, .height = 1, .depth = 32, .levels = LEVELS);
    const VkImageSubresourceLayers first = {source.aspects, 0, 0, 1};
    vkCmdBlitImage(
        t.cmd, source.handle, VK_IMAGE_LAYOUT_GENERAL, target.handle, VK_IMAGE_LAYOUT_GENERAL, 1,
        &(VkImageBlit){first, {{0}, {2, 1, 1}}, first, {{0}, {4, 1, 1}}}, VK_FILTER_LINEAR);
    barrier();
    const struct pixels pixels = read_image(target);
    const uint32_t expected[] = {0x000a00ff, 0x000f00ff, 0x001900ff, 0x001e00ff};
    for (uint32_t x = 0; x < 4; x++)
        EXPECT_PIXEL(pixels, x, 0, expected[x]);
}

TEST(deep_volumes, keep_blocks_that_their_edges_cut)
{
    REQUIRE(t.features.textureCompressionBC);
    const VkFormat formats[] = {VK_FORMAT_BC7_UNORM_BLOCK, VK_FORMAT_BC3_UNORM_BLOCK};
    for (uint32_t i = 0; i < 2; i++) {
        struct image images[2];
        for (uint32_t j = 0; j < 2; j++)
            images[j] = make_image(formats[i], 6, 2, 32, LEVELS);
        struct buffer given = counting_floats(4 * 16), taken = make_buffer(given.size, NULL);
        const VkBufferImageCopy region = whole_level(images[0], 1);
        vkCmdCopyBufferToImage(t.cmd, given.handle, images[0].handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                               &region);
        barrier();
        vkCmdCopyImage(t.cmd, images[0].handle, VK_IMAGE_LAYOUT_GENERAL, images[1].handle,
                       VK_IMAGE_LAYOUT_GENERAL, 1,
                       &(VkImageCopy){.srcSubresource = region.imageSubresource,
                                      .dstSubresource = region.imageSubresource,
                                      .extent = region.imageExtent});
        barrier();
        vkCmdCopyImageToBuffer(t.cmd, images[1].handle, VK_IMAGE_LAYOUT_GENERAL, taken.handle, 1,
                               &region);
        submit();
        EXPECT_BYTES(taken.data, given.data, given.size);
    }
}

/* 3D images of compressed formats, which Direct3D games have and GL mostly lacks. */
#include "image/common.h"

/* More levels than a 2D image of that side could have. Level 1 has one block in each slice. */
enum {
    SIDE = 8,
    SLICES = 32,
    LEVELS = 5,
    BLOCKS = SLICES / 2,
    MOST_BYTES = BLOCKS * 16
};

static const VkBufferImageCopy LEVEL_1 = {.imageSubresource = {COLOR_ASPECT, 1, 0, 1},
                                          .imageExtent = {4, 4, BLOCKS}};
static const VkBufferImageCopy ALL_LAYERS = {.imageSubresource = {COLOR_ASPECT, 0, 0, BLOCKS},
                                             .imageExtent = {4, 4, 1}};

static struct image make_volume(VkFormat format)
{
    VkImageFormatProperties limits;
    VK_OK(vkGetPhysicalDeviceImageFormatProperties(t.physical, format, VK_IMAGE_TYPE_3D,
                                                   VK_IMAGE_TILING_OPTIMAL,
                                                   VK_IMAGE_USAGE_SAMPLED_BIT, 0, &limits));
    return make_image(format, SIDE, SIDE, SLICES, .levels = LEVELS);
}

TEST(compressed_volumes, a_copy_shows_and_keeps_what_a_flat_image_does)
{
    REQUIRE(t.features.textureCompressionBC);
    const char *compare =
        "layout(local_size_x = 4, local_size_y = 4) in;"
        "layout(binding = 0) uniform sampler3D volume;"
        "layout(binding = 1) uniform sampler2DArray layers;"
        "layout(binding = 2) buffer Counts { uint same, lit; };"
        "void main() {"
        "    ivec3 at = ivec3(gl_LocalInvocationID.xy, gl_WorkGroupID.x);"
        "    vec4 texel = texelFetch(volume, at, 1), error = texel - texelFetch(layers, at, 0);"
        "    atomicAdd(same, uint(all(lessThan(abs(error), vec4(.01)))));"
        "    atomicMax(lit, uint(texel.r > .25));"
        "}";
    const VkSampler nearest = make_sampler(VK_FILTER_NEAREST);
    struct buffer blocks = noise(MOST_BYTES, 1);

    for (VkFormat f = VK_FORMAT_BC1_RGB_UNORM_BLOCK; f <= VK_FORMAT_BC7_SRGB_BLOCK; f++) {
        struct image layers = make_image(f, .layers = BLOCKS);
        struct image first = make_volume(f), second = make_volume(f);
        copy_to_image(blocks, layers, ALL_LAYERS);
        copy_to_image(blocks, first, LEVEL_1);
        copy_image(first, second,
                   (VkImageCopy){.srcSubresource = LEVEL_1.imageSubresource,
                                 .dstSubresource = LEVEL_1.imageSubresource,
                                 .extent = LEVEL_1.imageExtent});

        struct buffer of_layers = make_buffer(MOST_BYTES, NULL), counts = WORDS(0, 0);
        struct buffer of_volume = make_buffer(MOST_BYTES, NULL);
        copy_to_buffer(layers, of_layers, ALL_LAYERS);
        copy_to_buffer(second, of_volume, LEVEL_1);
        run_compute(compare, BLOCKS, combined(second.view, nearest), combined(layers.view, nearest),
                    storage_buffer(counts));
        EXPECT_WORDS(counts.words, BLOCKS * 16, 1);
        EXPECT_BYTES(of_volume.bytes, of_layers.bytes, MOST_BYTES);
    }
}

TEST(compressed_volumes, slices_are_filtered_together)
{
    REQUIRE(t.features.textureCompressionBC);
    struct image volume = make_image(VK_FORMAT_BC1_RGB_UNORM_BLOCK, .depth = 2);
    struct image target = make_image(.depth = 2);
    upload_image(volume, (uint32_t[]){0xf800, 0, 0x001f, 0}, 16);
    barrier();
    blit_image(volume, target,
               (VkImageBlit){FIRST_LAYER, {{0}, {4, 4, 2}}, FIRST_LAYER, {{0}, {4, 4, 1}}},
               VK_FILTER_LINEAR);
    EXPECT_FILLED(target, 0x800080ff);
}

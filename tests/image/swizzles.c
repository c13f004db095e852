/* Each view has its own order of channels, whatever other views its image has. */
#include "common.h"

static void expect_two_swizzles(struct image image, VkImageViewType type, const char *sampler,
                                const char *place)
{
    clear_image(image, RED);
    VkImageView views[2];
    for (int i = 0; i < 2; i++)
        views[i] = CREATE(ImageView, .image = image.handle, .viewType = type,
                          .format = image.format, .subresourceRange = whole_image(image),
                          .components = {.r = i ? VK_COMPONENT_SWIZZLE_B : 0,
                                         .b = i ? VK_COMPONENT_SWIZZLE_R : 0});
    struct buffer out = WORDS(7, 7);
    VkSampler nearest = make_sampler(VK_FILTER_NEAREST);
    run_compute(text("layout(binding = 0) uniform %s plain;"
                     "layout(binding = 1) uniform %s swapped;"
                     "layout(binding = 2) buffer B { uint reds[]; };"
                     "void main() {"
                     "    reds[0] = uint(texelFetch(plain, %s(0), 0).r);"
                     "    reds[1] = uint(texelFetch(swapped, %s(0), 0).r);"
                     "}",
                     sampler, sampler, place, place),
                1, combined(views[0], nearest), combined(views[1], nearest), storage_buffer(out));
    EXPECT_WORDS(out.words, 1, 0);
}

TEST(view, two_swizzles_of_one_image_are_read_at_once)
{
    expect_two_swizzles(make_image(), VK_IMAGE_VIEW_TYPE_2D, "sampler2D", "ivec2");
}

TEST(view, two_swizzles_of_one_array_are_read_at_once)
{
    expect_two_swizzles(make_image(.layers = 2), VK_IMAGE_VIEW_TYPE_2D_ARRAY, "sampler2DArray",
                        "ivec3");
}

TEST(view, two_swizzles_of_one_volume_are_read_at_once)
{
    expect_two_swizzles(make_image(.depth = 2), VK_IMAGE_VIEW_TYPE_3D, "sampler3D", "ivec3");
}

TEST(view, two_swizzles_of_an_image_that_is_only_sampled_are_read_at_once)
{
    expect_two_swizzles(
        make_image(.usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT),
        VK_IMAGE_VIEW_TYPE_2D, "sampler2D", "ivec2");
}

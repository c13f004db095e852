/* What a read outside an image or a texel buffer gives: zero, as the view would show it. */
#include "shader/common.h"

#define EXACT REQUIRE(t.robustness2.robustImageAccess2 &&t.robustness2.robustBufferAccess2)
/* Each result is a texel's four components, a digit each. r[63] is 0, which no compiler knows. */
#define DIGITS                                                                                     \
    EXTENSION(EXT_samplerless_texture_functions)                                                   \
    OUT "uint digits(uvec4 v) { return 1000 * v.r + 100 * v.g + 10 * v.b + v.a; }\n"               \
        "#define FAR(n) (n + int(r[63]))\n"

static struct image filled(struct image image)
{
    image = create_image(image);
    vkCmdClearColorImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL,
                         &(VkClearColorValue){.uint32 = {5, 6, 7, 8}}, 1,
                         (VkImageSubresourceRange[]){whole_image(image)});
    barrier();
    return image;
}

TEST(robust_images, fetch_outside_has_the_alpha_of_its_format, .robust = true)
{
    EXACT;
    struct image two = filled((struct image){VK_FORMAT_R8G8_UINT, .levels = 2});
    struct image four = filled((struct image){VK_FORMAT_R8G8B8A8_UINT});
    VkImageView swizzled = CREATE(ImageView, .image = two.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                  .format = two.format, .subresourceRange = whole_image(two),
                                  .components = {VK_COMPONENT_SWIZZLE_A, VK_COMPONENT_SWIZZLE_ONE,
                                                 VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_R});
    EXPECT_WORDS(results_of(DIGITS "layout(binding = 1) uniform utexture2D two;"
                                   "layout(binding = 2) uniform utexture2D four;"
                                   "layout(binding = 3) uniform utexture2D swizzled;"
                                   "void main() { r[0] = digits(texelFetch(two, ivec2(1), 1));"
                                   "    r[1] = digits(texelFetch(two, ivec2(FAR(2), 0), 1));"
                                   "    r[2] = digits(texelFetch(two, ivec2(0), FAR(2)));"
                                   "    r[3] = digits(texelFetch(four, ivec2(0, FAR(-1)), 0));"
                                   "    r[4] = digits(texelFetch(swizzled, ivec2(FAR(4)), 0)); }",
                            sampled_image(two.view), sampled_image(four.view),
                            sampled_image(swizzled)),
                 5601, 1, 1, 0, 1100);
}

TEST(robust_images, load_outside_a_storage_cube, .robust = true)
{
    EXACT;
    struct image cube = filled((struct image){VK_FORMAT_R32_UINT, .layers = 6, .storage = true,
                                              .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT});
    EXPECT_WORDS(results_of(DIGITS "layout(binding = 1, r32ui) uniform uimageCube cube;"
                                   "void main() { r[0] = digits(imageLoad(cube, ivec3(3, 3, 5)));"
                                   "    r[1] = digits(imageLoad(cube, ivec3(0, 0, FAR(6))));"
                                   "    r[2] = digits(imageLoad(cube, ivec3(FAR(4), 0, 0))); }",
                            storage_image(cube.view)),
                 5001, 1, 1);
}

TEST(robust_images, texel_buffers_end_at_their_range, .robust = true)
{
    EXACT;
    struct buffer words = WORDS(1, 2, 3, 4);
    EXPECT_WORDS(results_of(DIGITS
                            "layout(binding = 1) uniform utextureBuffer one;"
                            "layout(binding = 2) uniform utextureBuffer four;"
                            "layout(binding = 3, r32ui) readonly uniform uimageBuffer stored;"
                            "void main() { r[0] = digits(texelFetch(one, 3));"
                            "    r[1] = digits(texelFetch(one, FAR(4)));"
                            "    r[2] = digits(texelFetch(four, FAR(1)));"
                            "    r[3] = digits(imageLoad(stored, FAR(4))); }",
                            uniform_texels(words, VK_FORMAT_R32_UINT),
                            uniform_texels(WORDS(1, 2, 3, 4), VK_FORMAT_R32G32B32A32_UINT),
                            storage_texels(WORDS(1, 2, 3, 4), VK_FORMAT_R32_UINT)),
                 4001, 1, 0, 1);
}

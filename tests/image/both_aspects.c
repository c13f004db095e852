/* The depth and the stencil of one image, read by one shader. */
#include "shader/common.h"

TEST(both_aspects, are_sampled_at_once)
{
    for (uint32_t layers = 1; layers <= 2; layers++) {
        struct image image = make_image(depth_stencil_format(), .layers = layers);
        VkImageSubresourceRange range = whole_image(image);
        vkCmdClearDepthStencilImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL,
                                    &(VkClearDepthStencilValue){0.25f, 7}, 1, &range);
        barrier();
        struct descriptor aspects[2];
        for (uint32_t i = 0; i < 2; i++) {
            range.aspectMask = i ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT;
            aspects[i] =
                combined(CREATE(ImageView, .image = image.handle, .format = image.format,
                                .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .subresourceRange = range),
                         make_sampler(VK_FILTER_NEAREST));
        }
        EXPECT_WORDS(results_of(OUT
                                "layout(binding = 1) uniform sampler2DArray depth;"
                                "layout(binding = 2) uniform usampler2DArray stencil;"
                                "void main() {"
                                "    r[0] = uint(round(100 * texelFetch(depth, ivec3(0), 0).x));"
                                "    r[1] = texelFetch(stencil, ivec3(0), 0).x;"
                                "}",
                                aspects[0], aspects[1]),
                     25, 7);
    }
}

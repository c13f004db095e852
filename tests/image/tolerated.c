/* Images that well-known programs make against the rules. */
#include "support/test.h"

/* Wine's Direct3D clears an image of 8 samples, whatever the limits say. */
TEST(tolerated, more_samples_than_are_offered, .unvalidated = true, .vkongl_only = true)
{
    struct image many = make_image(.samples = VK_SAMPLE_COUNT_64_BIT), one = make_image();
    clear_image(many, GREEN);
    barrier();
    const VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, .layerCount = 1};
    vkCmdResolveImage(t.cmd, many.handle, VK_IMAGE_LAYOUT_GENERAL, one.handle,
                      VK_IMAGE_LAYOUT_GENERAL, 1,
                      &(VkImageResolve){layer, {0}, layer, {0}, {one.width, one.height, 1}});
    EXPECT_FILLED(one, GREEN);
}

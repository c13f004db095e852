#include "pass/pass.h"

TEST(rendering, partial_clear_of_float_depth_keeps_every_bit)
{
    const float depth = 1.0f / 255;
    struct image image = make_image(.width = 4, .format = VK_FORMAT_D32_SFLOAT);
    vkCmdBeginRenderingKHR(
        t.cmd, INFO(RenderingInfo, .renderArea = {{0, 0}, {2, 2}}, .layerCount = 1,
                    .pDepthAttachment = INFO(RenderingAttachmentInfo, .imageView = image.view,
                                             .imageLayout = GENERAL, .loadOp = LOAD_OP(CLEAR),
                                             .clearValue.depthStencil.depth = depth)));
    end_rendering();

    uint32_t bits;
    memcpy(&bits, &depth, sizeof(bits));
    EXPECT_WORDS(read_image(image).words, bits, bits);
}

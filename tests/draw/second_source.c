/* What dual-source blending leaves behind. */
#include "support/test.h"

TEST(second_source, does_not_stop_a_draw_to_two_attachments)
{
    REQUIRE(t.features.dualSrcBlend);
    const VkPipelineColorBlendAttachmentState weighted = {
        .blendEnable = VK_TRUE,
        .srcColorBlendFactor = VK_BLEND_FACTOR_SRC1_COLOR,
        .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
        .colorWriteMask = 0xf};
    for (uint32_t round = 0; round < 2; round++) {
        struct image first =
            render(3,
                   .blend = INFO(PipelineColorBlendStateCreateInfo, .attachmentCount = 1,
                                 .pAttachments = &weighted),
                   .fragment = "layout(location = 0, index = 0) out vec4 color;"
                               "layout(location = 0, index = 1) out vec4 weight;"
                               "void main() { color = vec4(1); weight = vec4(0, 0, 1, 1); }");

        const struct image targets[] = {make_image(.width = 4), make_image(.width = 4)};
        VkRenderingAttachmentInfo attachments[2];
        for (size_t i = 0; i < 2; i++)
            attachments[i] = *INFO(RenderingAttachmentInfo, .imageView = targets[i].view,
                                   .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                   .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR);
        vkCmdBeginRenderingKHR(t.cmd,
                               INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                    .colorAttachmentCount = 2, .pColorAttachments = attachments));
        set_viewport(4, 4);
        use_graphics(.color_count = 2,
                     .fragment = "layout(location = 0) out vec4 colors[2];"
                                 "void main() { colors[0] = colors[1] = vec4(0, 1, 0, 1); }");
        draw(3);
        end_rendering();
        EXPECT_FILLED(first, BLUE);
        EXPECT_FILLED(targets[1], GREEN);
    }
}

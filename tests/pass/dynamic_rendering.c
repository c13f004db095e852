/* VK_KHR_dynamic_rendering beyond what every other test does with it. */
#include "pass/pass.h"

#define TARGET(view, ...)                                                                          \
    INFO(RenderingAttachmentInfo, .imageView = (view), .imageLayout = GENERAL, __VA_ARGS__)
#define BEGIN(...)                                                                                 \
    (vkCmdBeginRenderingKHR(                                                                       \
         t.cmd, INFO(RenderingInfo, .renderArea = WHOLE_AREA, .layerCount = 1, __VA_ARGS__)),      \
     set_viewport(4, 4))

TEST(rendering, suspends_and_resumes_across_command_buffers)
{
    struct image samples = make_image(.samples = 4), target = make_image(.width = 4);
    VkRenderingAttachmentInfo *color =
        TARGET(samples.view, .loadOp = LOAD_OP(CLEAR), .clearValue = {clear_color(BLUE)},
               .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT, .resolveImageView = target.view,
               .resolveImageLayout = GENERAL);
    VkCommandBuffer parts[2];
    for (uint32_t i = 0; i < 2; i++) {
        parts[i] = t.cmd;
        BEGIN(.flags = i ? VK_RENDERING_RESUMING_BIT : VK_RENDERING_SUSPENDING_BIT,
              .colorAttachmentCount = 1, .pColorAttachments = color);
        use_quads(.samples = 4);
        column(i, 0, i ? GREEN : RED);
        vkCmdEndRenderingKHR(t.cmd);
        VK_OK(vkEndCommandBuffer(t.cmd));
        t.cmd = begin_commands(NULL, 0);
    }
    VK_OK(vkQueueSubmit(t.queue, 1,
                        INFO(SubmitInfo, .commandBufferCount = 2, .pCommandBuffers = parts),
                        VK_NULL_HANDLE));
    EXPECT_PICTURE(target, "RGBB", "RGBB", "RGBB", "RGBB");
}

TEST(rendering, resolves_a_later_layer_in_another_format)
{
    struct image samples = make_image(VK_FORMAT_R8G8B8A8_SRGB, .layers = 2, .samples = 4,
                                      .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT);
    struct image target = make_image(.width = 4);
    clear_image(samples, RED);
    VkImageView second =
        CREATE(ImageView, .image = samples.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D,
               .format = target.format, .subresourceRange = {samples.aspects, 0, 1, 1, 1});
    BEGIN(.colorAttachmentCount = 1,
          .pColorAttachments =
              TARGET(second, .loadOp = LOAD_OP(CLEAR), .clearValue = {clear_color(GREEN)},
                     .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT, .resolveImageView = target.view,
                     .resolveImageLayout = GENERAL));
    end_rendering();
    EXPECT_FILLED(target, GREEN);
}

TEST(rendering, load_and_store_none_keep_the_contents)
{
    struct image target = make_image(.width = 4);
    clear_image(target, RED);
    BEGIN(.colorAttachmentCount = 1,
          .pColorAttachments =
              TARGET(target.view, .loadOp = LOAD_OP(NONE), .storeOp = VK_ATTACHMENT_STORE_OP_NONE));
    end_rendering();
    EXPECT_FILLED(target, RED);
}

TEST(rendering, dont_care_touches_nothing_outside_the_area)
{
    struct image target = make_image(.width = 4);
    clear_image(target, RED);
    vkCmdBeginRenderingKHR(
        t.cmd, INFO(RenderingInfo, .renderArea = {{0, 0}, {4, 2}}, .layerCount = 1,
                    .colorAttachmentCount = 1,
                    .pColorAttachments = TARGET(target.view, .loadOp = LOAD_OP(DONT_CARE),
                                                .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE)));
    EXPECT_DRAWN(target, "????", "????", "RRRR", "RRRR");
}

TEST(rendering, targets_one_level_and_layer_of_a_larger_image)
{
    struct image image = make_image(.width = 8, .height = 8, .levels = 2, .layers = 3);
    struct image depth = make_image(VK_FORMAT_D16_UNORM, 16, 16);
    clear_image(image, BLUE);
    VkImageView view =
        CREATE(ImageView, .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D,
               .format = image.format, .subresourceRange = {image.aspects, 1, 1, 2, 1});
    BEGIN(.colorAttachmentCount = 1, .pColorAttachments = TARGET(view),
          .pDepthAttachment = TARGET(depth.view, .loadOp = LOAD_OP(CLEAR)));
    use_quads(.depth_format = depth.format);
    quad(0, 0, 1, 2, 0, GREEN);
    end_rendering();
    EXPECT_ROWS(read_subresource(image, image.aspects, 1, 2), "GBBB", "GBBB", "BBBB", "BBBB");
    EXPECT_RECT(read_subresource(image, image.aspects, 1, 0), 0, 0, 4, 4, BLUE);
    EXPECT_RECT(read_layer(image, 2), 0, 0, 8, 8, BLUE);
}

TEST(rendering, clears_ignore_the_masks_of_the_last_pipeline)
{
    struct image target = make_image(.width = 4), depth = make_image(depth_stencil_format());
    for (uint32_t round = 1; round <= 2; round++) {
        VkRenderingAttachmentInfo *both =
            TARGET(depth.view, .loadOp = LOAD_OP(CLEAR),
                   .clearValue.depthStencil = {(float)(2 - round), round});
        BEGIN(.colorAttachmentCount = 1,
              .pColorAttachments = TARGET(target.view, .loadOp = LOAD_OP(CLEAR),
                                          .clearValue = {clear_color(round == 1 ? RED : BLUE)}),
              .pDepthAttachment = both, .pStencilAttachment = both);
        vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){.extent = {1, 1}});
        use_graphics(.depth_format = depth.format,
                     .depth_stencil =
                         DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .stencilTestEnable = VK_TRUE),
                     .blend = INFO(PipelineColorBlendStateCreateInfo, .attachmentCount = 1,
                                   .pAttachments = &(VkPipelineColorBlendAttachmentState){0}));
        draw(3);
        end_rendering();
    }
    EXPECT_FILLED(target, BLUE);
    EXPECT_EQ(read_image(depth).words[15] << 8, 0);
    EXPECT_EQ(read_subresource(depth, VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0).bytes[15], 2);
}

TEST(rendering, every_colour_attachment_with_integer_outputs)
{
    uint32_t count = MIN(t.limits.maxColorAttachments, 8);
    struct image targets[8];
    VkRenderingAttachmentInfo attachments[8];
    for (uint32_t i = 0; i < count; i++) {
        targets[i] = make_image(VK_FORMAT_R32_SINT);
        attachments[i] =
            *TARGET(targets[i].view, .loadOp = LOAD_OP(CLEAR), .clearValue.color.int32 = {-7});
    }
    BEGIN(.colorAttachmentCount = count, .pColorAttachments = attachments);
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){.extent = {1, 1}});
    use_graphics(.fragment = text("layout(location = 0) out int values[%u];"
                                  "void main() { for (int i = 0; i < values.length(); i++) "
                                  "values[i] = 0x1000001 + i; }",
                                  count),
                 .color_format = VK_FORMAT_R32_SINT, .color_count = count);
    draw(3);
    end_rendering();
    for (uint32_t i = 0; i < count; i++)
        EXPECT_WORDS(read_image(targets[i]).words, 0x1000001 + i, (uint32_t)-7);
}

TEST(rendering, result_is_sampled_by_the_next_pass)
{
    struct image first = begin_target();
    use_quads();
    quad(0, 0, 2, 1, 0, RED);
    end_rendering();
    struct image second =
        render(3, .layout = BIND(combined(first.view, make_sampler(VK_FILTER_NEAREST))),
               .fragment = FRAGMENT_COLOR("layout(binding = 0) uniform sampler2D image;",
                                          "texture(image, gl_FragCoord.yx / 4)"));
    EXPECT_PICTURE(second, "R...", "R...", "....", "....");
}

TEST(rendering, takes_its_area_from_the_device_group)
{
    struct image target = make_image(.width = 4);
    clear_image(target, RED);
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .layerCount = 1, .colorAttachmentCount = 1,
                                .pNext = INFO(DeviceGroupRenderPassBeginInfo, .deviceMask = 1,
                                              .deviceRenderAreaCount = 1,
                                              .pDeviceRenderAreas = &(VkRect2D){{1, 1}, {2, 2}}),
                                .pColorAttachments = TARGET(target.view, .loadOp = LOAD_OP(CLEAR),
                                                            .clearValue = {clear_color(GREEN)})));
    EXPECT_DRAWN(target, "RRRR", "RGGR", "RGGR", "RRRR");
}

/* The layer of Debian 12 does not know the extension. */
TEST(rendering, reads_an_attachment_locally_and_sends_the_output_to_another, .unvalidated = true)
{
    REQUIRE(t.local_read.dynamicRenderingLocalRead);
    struct image first = make_image(.width = 4), second = make_image(.width = 4);
    VkPipelineLayout layout = BIND(input_attachment(first.view));
    BEGIN(.colorAttachmentCount = 2,
          .pColorAttachments = (VkRenderingAttachmentInfo[]){
              *TARGET(first.view, .loadOp = LOAD_OP(CLEAR), .clearValue = {clear_color(BLUE)}),
              *TARGET(second.view, .loadOp = LOAD_OP(CLEAR))});
    VkRenderingAttachmentLocationInfo *locations[] = {
        INFO(RenderingAttachmentLocationInfo, .colorAttachmentCount = 2,
             .pColorAttachmentLocations = (uint32_t[]){0, UNUSED}),
        INFO(RenderingAttachmentLocationInfo, .colorAttachmentCount = 2,
             .pColorAttachmentLocations = (uint32_t[]){UNUSED, 0}),
    };
    vkCmdSetRenderingAttachmentLocationsKHR(t.cmd, locations[0]);
    use_quads(.color_count = 2, .next = locations[0]);
    column(1, 0, RED);
    feedback_barrier();
    vkCmdSetRenderingAttachmentLocationsKHR(t.cmd, locations[1]);
    use_graphics(.fragment =
                     FRAGMENT_COLOR(SUBPASS_INPUT(0, subpassInput), "subpassLoad(input0).grba"),
                 .layout = layout, .color_count = 2, .next = locations[1]);
    draw(3);
    EXPECT_DRAWN(second, "BGBB", "BGBB", "BGBB", "BGBB");
    EXPECT_PICTURE(first, "BRBB", "BRBB", "BRBB", "BRBB");
}

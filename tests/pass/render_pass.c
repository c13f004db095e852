/* Render pass objects: subpasses, input attachments, resolves and multiview. */
#include "pass/pass.h"

#define INLINE VK_SUBPASS_CONTENTS_INLINE
#define DRAWS_TO(index) .colorAttachmentCount = 1, .pColorAttachments = REFERENCES(REF(index))
#define READS(index) .inputAttachmentCount = 1, .pInputAttachments = REFERENCES(REF(index))
#define CLEARED(image, color)                                                                      \
    {                                                                                              \
        image, LOAD_OP(CLEAR),                                                                     \
        {                                                                                          \
            clear_color(color)                                                                     \
        }                                                                                          \
    }
#define ROTATE_INPUT FRAGMENT_COLOR(SUBPASS_INPUT(0, subpassInput), "subpassLoad(input0).brga")

TEST(render_pass, clears_only_its_area_and_loads_the_rest)
{
    struct image target = make_image(.width = 4);
    clear_image(target, BLUE);
    struct pass clearing =
        make_pass(NULL, ATTACHMENTS(CLEARED(target, RED)), SUBPASSES({DRAWS_TO(0)}));
    struct pass loading =
        make_pass(NULL, ATTACHMENTS({target, LOAD_OP(LOAD)}), SUBPASSES({DRAWS_TO(0)}));
    begin_pass(&clearing, (VkRect2D){{1, 0}, {2, 3}}, INLINE);
    end_pass();
    begin_pass(&loading, WHOLE_AREA, INLINE);
    use_quads(.render_pass = clearing.handle);
    quad(2, 2, 2, 2, 0, GREEN);
    end_pass();
    EXPECT_PICTURE(target, "BRRB", "BRRB", "BRGG", "BBGG");
}

TEST(render_pass, subpasses_read_what_earlier_ones_drew)
{
    struct image first = make_image(VK_FORMAT_B8G8R8A8_UNORM), second = make_image(.width = 4),
                 last = make_image(.width = 4);
    struct pass pass = make_pass(
        NULL, ATTACHMENTS(CLEARED(first, BLUE), CLEARED(second, WHITE), CLEARED(last, WHITE)),
        SUBPASSES({DRAWS_TO(0)}, {READS(0), DRAWS_TO(1)}, {READS(1), DRAWS_TO(2)}));
    begin_pass(&pass, WHOLE_AREA, INLINE);
    use_quads(.render_pass = pass.handle);
    quad(0, 0, 2, 1, 0, RED);
    for (uint32_t subpass = 1; subpass < 3; subpass++) {
        next_subpass();
        use_graphics(.fragment = ROTATE_INPUT,
                     .layout = BIND(input_attachment(subpass == 1 ? first.view : second.view)),
                     .render_pass = pass.handle, .subpass = subpass);
        draw(3);
    }
    end_pass();
    EXPECT_PICTURE(last, "BBGG", "GGGG", "GGGG", "GGGG");
}

TEST(render_pass, clears_at_first_use_alone_and_skips_unused_outputs)
{
    struct image a = make_image(.width = 4), b = make_image(.width = 4);
    struct pass pass = make_pass(
        NULL, ATTACHMENTS(CLEARED(a, RED), CLEARED(b, BLUE)),
        SUBPASSES({DRAWS_TO(0)}, {.colorAttachmentCount = 3,
                                  .pColorAttachments = REFERENCES(REF(1), REF(UNUSED), REF(0))}));
    begin_pass(&pass, WHOLE_AREA, INLINE);
    use_quads(.render_pass = pass.handle);
    column(0, 0, GREEN);
    next_subpass();
    use_graphics(.fragment = "layout(location = 0) out vec4 b; layout(location = 2) out vec4 a;"
                             "void main() { if (gl_FragCoord.x < 3) discard; a = vec4(1); b = "
                             "vec4(0, 0, 0, 1); }",
                 .render_pass = pass.handle, .subpass = 1, .color_count = 3);
    draw(3);
    end_pass();
    EXPECT_PICTURE(a, "GRRW", "GRRW", "GRRW", "GRRW");
    EXPECT_PICTURE(b, "BBBK", "BBBK", "BBBK", "BBBK");
}

TEST(render_pass, subpass_reads_its_own_output_after_a_barrier)
{
    struct image target = make_image(.width = 4);
    struct pass pass =
        make_pass(NULL, ATTACHMENTS(CLEARED(target, RED)), SUBPASSES({READS(0), DRAWS_TO(0)}));
    use_graphics(.fragment = ROTATE_INPUT, .layout = BIND(input_attachment(target.view)),
                 .render_pass = pass.handle);
    begin_pass(&pass, WHOLE_AREA, INLINE);
    for (int i = 0; i < 2; i++) {
        feedback_barrier();
        draw(3);
    }
    end_pass();
    EXPECT_FILLED(target, BLUE);
}

TEST(render_pass, subpass_reads_its_own_depth_before_it_is_replaced)
{
    struct image depth = make_image(VK_FORMAT_D16_UNORM), target = make_image(.width = 4);
    struct pass pass = make_pass(
        NULL,
        ATTACHMENTS({depth, LOAD_OP(CLEAR), {.depthStencil = {1}}}, {target, LOAD_OP(DONT_CARE)}),
        SUBPASSES({READS(0), DRAWS_TO(1), .pDepthStencilAttachment = REFERENCES(REF(0))}));
    use_graphics(.fragment =
                     FRAGMENT_COLOR(SUBPASS_INPUT(0, subpassInput), "subpassLoad(input0).xxxx"),
                 .layout = BIND(input_attachment(depth.view)), .render_pass = pass.handle,
                 .depth_stencil =
                     DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE,
                                   .depthCompareOp = VK_COMPARE_OP_ALWAYS));
    begin_pass(&pass, WHOLE_AREA, INLINE);
    feedback_barrier();
    draw(3);
    end_pass();
    EXPECT_FILLED(target, WHITE);
}

TEST(render_pass, a_depth_input_that_is_only_tested_keeps_the_depth_of_each_sample)
{
    REQUIRE(t.features.occlusionQueryPrecise);
    struct image depth = make_image(VK_FORMAT_D16_UNORM, .samples = 4);
    struct image target = make_image(.samples = 4);
    struct pass pass = make_pass(
        NULL, ATTACHMENTS({depth, LOAD_OP(CLEAR), {.depthStencil = {1}}}, {target, LOAD_OP(CLEAR)}),
        SUBPASSES({.pDepthStencilAttachment = REFERENCES(REF(0))},
                  {READS(0), DRAWS_TO(1), .pDepthStencilAttachment = REFERENCES(REF(0))}));
    VkQueryPool pool = CREATE(QueryPool, .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1);
    vkCmdResetQueryPool(t.cmd, pool, 0, 1);
    const char *slope = "invariant gl_Position;"
                        "void main() {"
                        "    vec2 corner = vec2(gl_VertexIndex == 1, gl_VertexIndex == 2);"
                        "    gl_Position = vec4(4 * corner - 1, corner.x, 1);"
                        "}";
    begin_pass(&pass, WHOLE_AREA, INLINE);
    use_graphics(
        slope, .render_pass = pass.handle, .no_fragment = true, .no_color = true, .samples = 4,
        .depth_stencil = DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE,
                                       .depthCompareOp = VK_COMPARE_OP_LESS));
    draw(3);
    next_subpass();
    use_graphics(slope,
                 FRAGMENT_COLOR(SUBPASS_INPUT(0, subpassInputMS), "subpassLoad(input0, 0).xxxx"),
                 .layout = BIND(input_attachment(depth.view)), .render_pass = pass.handle,
                 .subpass = 1, .samples = 4,
                 .depth_stencil = DEPTH_STENCIL(.depthTestEnable = VK_TRUE,
                                                .depthCompareOp = VK_COMPARE_OP_EQUAL));
    vkCmdBeginQuery(t.cmd, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    draw(3);
    vkCmdEndQuery(t.cmd, pool, 0);
    end_pass();
    submit();
    uint32_t samples;
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 1, 4, &samples, 4, VK_QUERY_RESULT_WAIT_BIT));
    EXPECT_EQ(samples, 64);
}

TEST(render_pass, pushed_input_attachment_holds_depth)
{
    struct image depth = make_image(VK_FORMAT_D16_UNORM), target = make_image(.width = 4);
    struct pass pass = make_pass(
        NULL,
        ATTACHMENTS({depth, LOAD_OP(CLEAR), {.depthStencil = {1}}}, {target, LOAD_OP(DONT_CARE)}),
        SUBPASSES({.pDepthStencilAttachment = REFERENCES(REF(0))}, {READS(0), DRAWS_TO(1)}));
    begin_pass(&pass, WHOLE_AREA, INLINE);
    use_quads(.render_pass = pass.handle, .no_fragment = true, .no_color = true,
              .depth_stencil =
                  DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE,
                                .depthCompareOp = VK_COMPARE_OP_LESS));
    column(1, 0, 0);
    next_subpass();
    VkPipelineLayout layout = PIPELINE_LAYOUT(
        SET_LAYOUT(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, {0, INPUT_ATTACHMENT, 1}));
    struct descriptor input = input_attachment(depth.view);
    VkWriteDescriptorSet write = describe_write(VK_NULL_HANDLE, 0, 0, 1, &input);
    vkCmdPushDescriptorSetKHR(t.cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &write);
    use_graphics(.fragment =
                     FRAGMENT_COLOR(SUBPASS_INPUT(0, subpassInput), "subpassLoad(input0).xxxx"),
                 .layout = layout, .render_pass = pass.handle, .subpass = 1);
    draw(3);
    end_pass();
    EXPECT_PICTURE(target, "W.WW", "W.WW", "W.WW", "W.WW");
}

TEST(render_pass, resolves_its_area_and_reads_single_samples)
{
    struct image samples = make_image(.samples = 4), average = make_image(.width = 4),
                 picked = make_image(.width = 4);
    clear_image(average, BLUE);
    struct pass pass = make_pass(
        NULL,
        ATTACHMENTS(CLEARED(samples, BLACK), {average, LOAD_OP(LOAD)}, CLEARED(picked, CLEAR)),
        SUBPASSES({DRAWS_TO(0), .pResolveAttachments = REFERENCES(REF(1))},
                  {READS(0), DRAWS_TO(2)}));
    begin_pass(&pass, (VkRect2D){{0, 1}, {4, 3}}, INLINE);
    use_graphics(.render_pass = pass.handle,
                 .multisample = INFO(PipelineMultisampleStateCreateInfo, .rasterizationSamples = 4,
                                     .pSampleMask = &(VkSampleMask){4}));
    draw(3);
    vkCmdNextSubpass(t.cmd, INLINE);
    use_graphics(.fragment = FRAGMENT_COLOR(SUBPASS_INPUT(0, subpassInputMS),
                                            "subpassLoad(input0, int(gl_FragCoord.x))"),
                 .layout = BIND(input_attachment(samples.view)), .render_pass = pass.handle,
                 .subpass = 1);
    draw(3);
    end_pass();
    EXPECT_RECT(read_image(average), 0, 0, 4, 1, BLUE);
    EXPECT_RECT(read_image(average), 0, 1, 4, 3, 0x004000ff);
    EXPECT_PICTURE(picked, "????", "KKGK", "KKGK", "KKGK");
}

TEST(render_pass, runs_secondary_command_buffers)
{
    struct image target = make_image(.width = 4);
    struct pass pass =
        make_pass(NULL, ATTACHMENTS(CLEARED(target, BLACK)), SUBPASSES({DRAWS_TO(0)}));
    VkCommandBuffer primary = t.cmd, secondaries[2];
    for (uint32_t i = 0; i < 2; i++) {
        t.cmd = secondaries[i] =
            begin_commands(INFO(CommandBufferInheritanceInfo, .renderPass = pass.handle,
                                .framebuffer = i ? pass.framebuffer : VK_NULL_HANDLE),
                           VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
        set_viewport(4, 4);
        vkCmdClearAttachments(
            t.cmd, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {clear_color(BLUE)}}, 1,
            &(VkClearRect){{{0, (int32_t)i}, {4, 1}}, 0, 1});
        use_quads(.render_pass = pass.handle);
        column(i, 0, i ? GREEN : RED);
        VK_OK(vkEndCommandBuffer(t.cmd));
    }
    t.cmd = primary;
    begin_pass(&pass, WHOLE_AREA, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(t.cmd, 2, secondaries);
    end_pass();
    EXPECT_PICTURE(target, "RGBB", "BGBB", "RGKK", "RGKK");
}

#define VIEW_GLSL "#extension GL_EXT_multiview : require\n" CELL_GLSL

TEST(multiview, draws_and_reads_each_view_of_the_mask)
{
    EXPECT(t.features11.multiview && t.properties11.maxMultiviewViewCount >= 6);
    struct image first = make_image(.layers = 6), last = make_image(.layers = 6);
    clear_image(last, WHITE);
    struct pass pass = make_pass(INFO(RenderPassMultiviewCreateInfo, .subpassCount = 2,
                                      .pViewMasks = (uint32_t[]){0x27, 0x25}),
                                 ATTACHMENTS(CLEARED(first, BLACK), CLEARED(last, CLEAR)),
                                 SUBPASSES({DRAWS_TO(0)}, {READS(0), DRAWS_TO(1)}));
    begin_pass(&pass, WHOLE_AREA, INLINE);
    set_viewport(4, 4);
    use_graphics(VIEW_GLSL "void main() { gl_Position = center(gl_ViewIndex + 8 * "
                           "gl_InstanceIndex); gl_PointSize = 1; }",
                 FRAGMENT_COLOR(VIEW_GLSL, "paint(gl_ViewIndex + 1)"),
                 .assembly = TOPOLOGY(POINT_LIST), .render_pass = pass.handle);
    vkCmdDraw(t.cmd, 1, 2, 0, 0);
    next_subpass();
    use_graphics(.fragment = ROTATE_INPUT, .layout = BIND(input_attachment(first.view)),
                 .render_pass = pass.handle, .subpass = 1);
    draw(3);
    end_pass();
    EXPECT_ROWS(read_layer(first, 1), "KGKK", "KKKK", "KGKK", "KKKK");
    EXPECT_ROWS(read_layer(last, 0), "GKKK", "KKKK", "GKKK", "KKKK");
    EXPECT_ROWS(read_layer(last, 2), "KKCK", "KKKK", "KKCK", "KKKK");
    EXPECT_ROWS(read_layer(last, 5), "KKKK", "KMKK", "KKKK", "KMKK");
    EXPECT_RECT(read_layer(last, 3), 0, 0, 4, 4, WHITE);
}

TEST(multiview, in_dynamic_rendering_with_indirect_draws_and_clears)
{
    struct image target = make_image(.layers = 3);
    clear_image(target, WHITE);
    struct buffer arguments = WORDS(1, 1, 0, 0);
    vkCmdBeginRenderingKHR(
        t.cmd, INFO(RenderingInfo, .renderArea = WHOLE_AREA, .layerCount = 1, .viewMask = 5,
                    .colorAttachmentCount = 1,
                    .pColorAttachments = INFO(RenderingAttachmentInfo, .imageView = target.view,
                                              .imageLayout = GENERAL, .loadOp = LOAD_OP(CLEAR))));
    set_viewport(4, 4);
    vkCmdClearAttachments(t.cmd, 1,
                          &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {clear_color(BLUE)}},
                          1, &(VkClearRect){{{0, 3}, {4, 1}}, 0, 1});
    use_graphics(VIEW_GLSL "void main() { gl_Position = center(gl_ViewIndex + 8 * "
                           "gl_InstanceIndex); gl_PointSize = 1; }",
                 .assembly = TOPOLOGY(POINT_LIST), .view_mask = 5);
    vkCmdDrawIndirect(t.cmd, arguments.handle, 0, 1, 0);
    end_rendering();
    EXPECT_ROWS(read_layer(target, 0), "G...", "....", "....", "BBBB");
    EXPECT_RECT(read_layer(target, 1), 0, 0, 4, 4, WHITE);
    EXPECT_ROWS(read_layer(target, 2), "..G.", "....", "....", "BBBB");
}

static VkAttachmentDescription2 describe(struct image image)
{
    return *INFO(AttachmentDescription2, .format = image.format, .samples = image.samples,
                 .loadOp = LOAD_OP(CLEAR), .stencilLoadOp = LOAD_OP(CLEAR), .finalLayout = GENERAL);
}

static VkRenderPass make_pass2(uint32_t count, const VkAttachmentDescription2 *attachments,
                               const VkSubpassDescription2 *subpass)
{
    VkRenderPass pass;
    VK_OK(vkCreateRenderPass2(t.device,
                              INFO(RenderPassCreateInfo2, .attachmentCount = count,
                                   .pAttachments = attachments, .subpassCount = 1,
                                   .pSubpasses = subpass),
                              NULL, &pass));
    return OWN(RenderPass, pass);
}

TEST(render_pass, imageless_framebuffer_takes_its_views_at_the_start)
{
    EXPECT(t.features12.imagelessFramebuffer);
    struct image targets[] = {make_image(.width = 4), make_image(.width = 4)};
    VkAttachmentDescription2 attachment = describe(targets[0]);
    VkRenderPass pass = make_pass2(
        1, &attachment,
        INFO(SubpassDescription2, .colorAttachmentCount = 1, .pColorAttachments = REF2(0)));
    VkFramebuffer framebuffer =
        CREATE(Framebuffer, .flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT, .renderPass = pass,
               .attachmentCount = 1, .width = 4, .height = 4, .layers = 1,
               .pNext = INFO(FramebufferAttachmentsCreateInfo, .attachmentImageInfoCount = 1,
                             .pAttachmentImageInfos =
                                 INFO(FramebufferAttachmentImageInfo, .usage = targets[0].usage,
                                      .width = 4, .height = 4, .layerCount = 1,
                                      .viewFormatCount = 1, .pViewFormats = &targets[0].format)));
    use_quads(.render_pass = pass);
    set_viewport(4, 4);
    for (uint32_t i = 0; i < 2; i++) {
        vkCmdBeginRenderPass2(
            t.cmd,
            INFO(RenderPassBeginInfo,
                 .pNext = INFO(RenderPassAttachmentBeginInfo, .attachmentCount = 1,
                               .pAttachments = &targets[i].view),
                 .renderPass = pass, .framebuffer = framebuffer, .renderArea = WHOLE_AREA,
                 .clearValueCount = 1, .pClearValues = &(VkClearValue){clear_color(CLEAR)}),
            INFO(SubpassBeginInfo));
        quad(i, i, 3, 3, 0, GREEN);
        vkCmdEndRenderPass2(t.cmd, INFO(SubpassEndInfo));
    }
    EXPECT_PICTURE(targets[0], "GGG.", "GGG.", "GGG.", "....");
    EXPECT_PICTURE(targets[1], "....", ".GGG", ".GGG", ".GGG");
}

/* Samples 0 to 3 get the depths .5, .25, .75, .5 and the stencil values 2, 1, 3, 2. */
static void draw_depth_samples(VkRenderPass pass)
{
    const uint32_t quarters[] = {2, 1, 3, 2};
    for (uint32_t sample = 0; sample < 4; sample++) {
        VkStencilOpState replace = {.passOp = VK_STENCIL_OP_REPLACE,
                                    .compareOp = VK_COMPARE_OP_ALWAYS,
                                    .writeMask = 0xff,
                                    .reference = quarters[sample]};
        use_quads(.render_pass = pass, .no_fragment = true, .no_color = true,
                  .multisample = INFO(PipelineMultisampleStateCreateInfo, .rasterizationSamples = 4,
                                      .pSampleMask = &(VkSampleMask){BIT(sample)}),
                  .depth_stencil =
                      DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE,
                                    .depthCompareOp = VK_COMPARE_OP_ALWAYS,
                                    .stencilTestEnable = VK_TRUE, .front = replace,
                                    .back = replace));
        quad(0, 0, 4, 4, (float)quarters[sample] / 4, 0);
    }
}

static void expect_depth_resolve(VkResolveModeFlagBits mode, uint32_t quarters)
{
    struct image samples = make_image(depth_stencil_format(), .samples = 4),
                 result = make_image(depth_stencil_format());
    VkAttachmentDescription2 attachments[] = {describe(samples), describe(result)};
    attachments[0].pNext = INFO(AttachmentDescriptionStencilLayout,
                                .stencilFinalLayout = VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL);
    attachments[0].finalLayout = VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL;
    struct pass pass = {.attachment_count = 2};
    pass.handle = make_pass2(
        2, attachments,
        INFO(SubpassDescription2, .pDepthStencilAttachment = REF2(0),
             .pNext = INFO(SubpassDescriptionDepthStencilResolve, .depthResolveMode = mode,
                           .stencilResolveMode = mode, .pDepthStencilResolveAttachment = REF2(1))));
    pass.framebuffer = CREATE(Framebuffer, .renderPass = pass.handle, .attachmentCount = 2,
                              .pAttachments = (VkImageView[]){samples.view, result.view},
                              .width = 4, .height = 4, .layers = 1);
    begin_pass(&pass, WHOLE_AREA, INLINE);
    draw_depth_samples(pass.handle);
    end_pass();
    struct pixels depths = read_image(result);
    double depth = result.format == VK_FORMAT_D32_SFLOAT_S8_UINT
                       ? depths.floats[5]
                       : (depths.words[5] & 0xffffff) / (double)0xffffff;
    EXPECT_NEAR(depth, quarters / 4., 1e-5);
    EXPECT_EQ(read_subresource(result, VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0).bytes[5], quarters);
}

TEST(render_pass, resolves_depth_and_stencil_in_each_mode)
{
    EXPECT(t.features12.separateDepthStencilLayouts);
    VkResolveModeFlags modes =
        t.properties12.supportedDepthResolveModes & t.properties12.supportedStencilResolveModes;
    expect_depth_resolve(VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 2);
    if (modes & VK_RESOLVE_MODE_MIN_BIT)
        expect_depth_resolve(VK_RESOLVE_MODE_MIN_BIT, 1);
    if (modes & VK_RESOLVE_MODE_MAX_BIT)
        expect_depth_resolve(VK_RESOLVE_MODE_MAX_BIT, 3);
}

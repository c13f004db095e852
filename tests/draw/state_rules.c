/* Which state a pipeline leaves alone or ignores, and how it clips and draws lines. */
#include "pass/pass.h"

TEST(state, a_pipeline_that_discards_leaves_the_viewport_alone)
{
    struct image target = begin_target();
    bind_graphics(create_graphics_pipeline((struct graphics){
        .no_fragment = true, .raster = RASTER(.rasterizerDiscardEnable = VK_TRUE)}));
    use_graphics();
    draw(3);
    EXPECT_DRAWN(target, "GGGG", "GGGG", "GGGG", "GGGG");
}

/* NOLINTNEXTLINE(performance-no-int-to-ptr): following it is a crash */
static void *const poison = (void *)16;

TEST(state, ignored_pointers_of_pipelines_are_not_followed, .unvalidated = true)
{
    const VkDynamicState states[] = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
    VkPipelineRenderingCreateInfo *formats = INFO(
        PipelineRenderingCreateInfo, .colorAttachmentCount = 1, .pColorAttachmentFormats = poison);
    VkPipeline discarding;
    VK_OK(vkCreateGraphicsPipelines(
        t.device, VK_NULL_HANDLE, 1,
        INFO(GraphicsPipelineCreateInfo, .pNext = formats, .stageCount = 1,
             .pStages = INFO(PipelineShaderStageCreateInfo, .stage = VERTEX, .pName = "main",
                             .module = make_shader(VERTEX, fullscreen_vertex_shader)),
             .pVertexInputState = poison, .pInputAssemblyState = TOPOLOGY(TRIANGLE_LIST),
             .pTessellationState = poison, .pViewportState = poison,
             .pRasterizationState = RASTER(.rasterizerDiscardEnable = VK_TRUE),
             .pMultisampleState = poison, .pDepthStencilState = poison, .pColorBlendState = poison,
             .pDynamicState = INFO(PipelineDynamicStateCreateInfo, .dynamicStateCount = 1,
                                   .pDynamicStates = states),
             .layout = make_pipeline_layout(0, NULL), .basePipelineHandle = (VkPipeline)16),
        NULL, &discarding));
    struct image target = begin_target();
    bind_graphics(OWN(Pipeline, discarding));
    vkCmdSetVertexInputEXT(t.cmd, 0, NULL, 0, NULL);
    draw(3);
    graphics_pipeline(.no_color = true, .no_fragment = true, .blend = poison);
    use_quads(.depth_stencil = poison, .tessellation = poison,
              .viewport = INFO(PipelineViewportStateCreateInfo, .viewportCount = 1,
                               .pViewports = &(VkViewport){0, 0, 4, 4, 0, 1}, .scissorCount = 1,
                               .pScissors = poison),
              .dynamic = {VK_DYNAMIC_STATE_SCISSOR});
    column(1, 0, GREEN);
    EXPECT_DRAWN(target, ".G..", ".G..", ".G..", ".G..");
}

TEST(state, ignored_pointers_of_other_objects_are_not_followed, .unvalidated = true)
{
    CREATE(Buffer, .size = 4, .usage = ALL_BUFFER_USAGE, .queueFamilyIndexCount = 2,
           .pQueueFamilyIndices = poison);
    CREATE(DescriptorSetLayout, .bindingCount = 1,
           .pBindings = &(VkDescriptorSetLayoutBinding){0, UNIFORM_BUFFER, 1, COMPUTE, poison});
    struct image target = make_image(.width = 4);
    struct pass pass = make_pass(NULL, ATTACHMENTS({target, LOAD_OP(DONT_CARE)}),
                                 SUBPASSES({.colorAttachmentCount = 1,
                                            .pColorAttachments = REFERENCES(REF(0)),
                                            .pInputAttachments = poison,
                                            .pPreserveAttachments = poison}));
    submit();
    VK_OK(vkEndCommandBuffer(t.cmd));
    VK_OK(vkBeginCommandBuffer(t.cmd, INFO(CommandBufferBeginInfo, .pInheritanceInfo = poison)));
    vkCmdBeginRenderPass(t.cmd,
                         INFO(RenderPassBeginInfo, .renderPass = pass.handle,
                              .framebuffer = pass.framebuffer, .renderArea = WHOLE_AREA,
                              .pClearValues = poison),
                         VK_SUBPASS_CONTENTS_INLINE);
    set_viewport(4, 4);
    use_graphics(.render_pass = pass.handle,
                 .next = INFO(PipelineRenderingCreateInfo, .colorAttachmentCount = 1,
                              .pColorAttachmentFormats = poison));
    draw(3);
    end_pass();
    EXPECT_FILLED(target, GREEN);
}

TEST(state, pipelines_that_alternate_each_get_their_own)
{
    struct image target = begin_target();
    VkPipeline pipelines[] = {
        graphics_pipeline(quad_vertex_shader, PASS_COLOR),
        graphics_pipeline(quad_vertex_shader, PASS_COLOR,
                          .blend = INFO(PipelineColorBlendStateCreateInfo, .attachmentCount = 1,
                                        .pAttachments =
                                            &(VkPipelineColorBlendAttachmentState){
                                                .colorWriteMask = VK_COLOR_COMPONENT_R_BIT |
                                                                  VK_COLOR_COMPONENT_A_BIT})),
        graphics_pipeline(quad_vertex_shader, PASS_COLOR,
                          .raster = RASTER(.cullMode = VK_CULL_MODE_FRONT_AND_BACK)),
    };
    for (uint32_t cell = 0; cell < 16; cell++) {
        bind_graphics(pipelines[cell % 3]);
        quad(cell % 4, cell / 4, 1, 1, 0, WHITE);
        /* It changes GL's state behind the pipelines' backs. */
        if (cell == 7)
            vkCmdClearAttachments(
                t.cmd, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {clear_color(BLUE)}},
                1, &(VkClearRect){{{0, 0}, {1, 1}}, 0, 1});
    }
    EXPECT_DRAWN(target, "BR.W", "R.WR", ".WR.", "WR.W");
}

/* The second time round, replay already knows how the pipelines differ. */
TEST(state, a_pipeline_takes_back_what_a_command_set)
{
    REQUIRE(t.dynamic_state.extendedDynamicState);
    VkPipeline fixed = graphics_pipeline(quad_vertex_shader, PASS_COLOR);
    VkPipeline dynamic =
        graphics_pipeline(quad_vertex_shader, PASS_COLOR, .dynamic = {VK_DYNAMIC_STATE_CULL_MODE});
    struct image target = begin_target();
    for (uint32_t x = 0; x < 4; x += 2) {
        bind_graphics(dynamic);
        vkCmdSetCullModeEXT(t.cmd, VK_CULL_MODE_FRONT_AND_BACK);
        column(x, 0, RED);
        bind_graphics(fixed);
        vkCmdSetCullModeEXT(t.cmd, VK_CULL_MODE_FRONT_AND_BACK);
        bind_graphics(fixed);
        column(x + 1, 0, GREEN);
    }
    EXPECT_DRAWN(target, ".G.G", ".G.G", ".G.G", ".G.G");
}

TEST(state, depth_is_clipped_apart_from_its_clamp)
{
    REQUIRE(t.depth_clip.depthClipEnable && t.features.depthClamp);
    struct image target = begin_target();
    for (uint32_t x = 0; x < 4; x++) {
        use_quads(.raster = RASTER(.depthClampEnable = x / 2,
                                   .pNext = INFO(PipelineRasterizationDepthClipStateCreateInfoEXT,
                                                 .depthClipEnable = x % 2)));
        quad(x, 0, 1, 1, -0.5f, GREEN);
        quad(x, 1, 1, 1, 0.5f, GREEN);
        quad(x, 2, 1, 1, 1.5f, GREEN);
    }
    EXPECT_DRAWN(target, "G.G.", "GGGG", "G.G.", "....");
}

TEST(state, bresenham_lines_fill_every_sample_of_their_pixels)
{
    REQUIRE(t.lines.bresenhamLines);
    struct image samples = make_image(.samples = 4);
    begin_rendering(&samples, NULL);
    use_graphics("void main() { gl_Position = vec4(vec2(gl_VertexIndex * 2 - .75), 0, 1); }",
                 .samples = 4, .assembly = TOPOLOGY(LINE_LIST),
                 .raster = RASTER(.pNext = INFO(PipelineRasterizationLineStateCreateInfo,
                                                .lineRasterizationMode =
                                                    VK_LINE_RASTERIZATION_MODE_BRESENHAM)));
    draw(2);
    end_rendering();
    struct image target = resolved(samples);
    EXPECT_PICTURE(target, "G...", ".G..", "..G.", "...?");
}

TEST(state, a_pipeline_may_ask_for_robustness_that_the_device_did_not)
{
    REQUIRE(t.pipeline_robustness.pipelineRobustness);
    struct buffer words = WORDS(1, 2, 3, 4), out = WORDS(9, 9);
    struct descriptor half = storage_buffer(words);
    half.buffer.range = 8;
    VkPipelineLayout layout = BIND(half, storage_buffer(out));
    VkShaderModule module =
        make_shader(COMPUTE, "layout(binding = 0) buffer A { uint words[]; };"
                             "layout(binding = 1) buffer B { uint got[]; };"
                             "void main() { got[0] = words[1]; got[1] = words[3]; words[2] = 7; }");
    VkPipeline pipeline;
    VK_OK(vkCreateComputePipelines(
        t.device, VK_NULL_HANDLE, 1,
        COMPUTE_INFO(layout, module,
                     .pNext =
                         INFO(PipelineRobustnessCreateInfo,
                              .storageBuffers =
                                  VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2)),
        NULL, &pipeline));
    dispatch(OWN(Pipeline, pipeline), 1);
    submit();
    EXPECT_WORDS(out.words, 2, 0);
    EXPECT_WORDS(words.words, 1, 2, 3, 4);
}

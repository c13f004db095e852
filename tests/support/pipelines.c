#include "support/test.h"

#define MAX_COLORS 8
#define OR_DEFAULT(value, fallback) ((value) ? (value) : (fallback))

const char fullscreen_vertex_shader[] =
    "void main() {"
    "    gl_Position = vec4(gl_VertexIndex % 3 == 1 ? 3 : -1,"
    "                       gl_VertexIndex % 3 == 2 ? 3 : -1, 0, 1);"
    "}";
const char green_fragment_shader[] = "layout(location = 0) out vec4 color;"
                                     "void main() { color = vec4(0, 1, 0, 1); }";

static uint32_t describe_stages(const struct graphics *graphics,
                                VkPipelineShaderStageCreateInfo *stages)
{
    /* In the order of the stage bits. */
    const char *sources[] = {
        OR_DEFAULT(graphics->vertex, fullscreen_vertex_shader), graphics->control,
        graphics->evaluation, graphics->geometry,
        graphics->no_fragment ? NULL : OR_DEFAULT(graphics->fragment, green_fragment_shader)};
    uint32_t count = 0;
    for (uint32_t i = 0; i < ARRAY_SIZE(sources); i++) {
        if (sources[i])
            stages[count++] = *INFO(PipelineShaderStageCreateInfo, .stage = BIT(i),
                                    .module = make_shader(BIT(i), sources[i]), .pName = "main",
                                    .pSpecializationInfo = graphics->specialization);
    }
    return count;
}

static uint32_t list_dynamic_states(const struct graphics *graphics, VkDynamicState *states)
{
    uint32_t count = 0;
    for (; count < ARRAY_SIZE(graphics->dynamic) && graphics->dynamic[count]; count++)
        states[count] = graphics->dynamic[count];
    if (!graphics->viewport ||
        (graphics->viewport->viewportCount && !graphics->viewport->pViewports)) {
        states[count++] = VK_DYNAMIC_STATE_VIEWPORT;
        states[count++] = VK_DYNAMIC_STATE_SCISSOR;
    }
    return count;
}

VkResult try_graphics_pipeline(struct graphics graphics, VkPipeline *pipeline)
{
    uint32_t color_count = graphics.no_color ? 0 : MAX(graphics.color_count, 1);
    VkFormat formats[MAX_COLORS];
    VkPipelineColorBlendAttachmentState no_blending[MAX_COLORS];
    for (uint32_t i = 0; i < MAX_COLORS; i++) {
        formats[i] = graphics.color_formats && i < graphics.color_count
                         ? graphics.color_formats[i]
                         : OR_DEFAULT(graphics.color_format, VK_FORMAT_R8G8B8A8_UNORM);
        no_blending[i] = (VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf};
    }
    VkFormat depth = graphics.depth_format;
    VkPipelineRenderingCreateInfo *rendering =
        INFO(PipelineRenderingCreateInfo, .pNext = graphics.next, .viewMask = graphics.view_mask,
             .colorAttachmentCount = color_count, .pColorAttachmentFormats = formats,
             .depthAttachmentFormat = depth != VK_FORMAT_S8_UINT ? depth : VK_FORMAT_UNDEFINED,
             .stencilAttachmentFormat = depth >= VK_FORMAT_S8_UINT ? depth : VK_FORMAT_UNDEFINED);

    VkPipelineShaderStageCreateInfo stages[5];
    VkDynamicState states[ARRAY_SIZE(graphics.dynamic) + 2];
    VkGraphicsPipelineCreateInfo *info = INFO(
        GraphicsPipelineCreateInfo, .pNext = graphics.render_pass ? graphics.next : rendering,
        .flags = graphics.flags, .stageCount = describe_stages(&graphics, stages),
        .pStages = stages,
        .pVertexInputState = OR_DEFAULT(graphics.input, INFO(PipelineVertexInputStateCreateInfo)),
        .pInputAssemblyState = OR_DEFAULT(
            graphics.assembly, graphics.control ? TOPOLOGY(PATCH_LIST) : TOPOLOGY(TRIANGLE_LIST)),
        .pTessellationState =
            OR_DEFAULT(graphics.tessellation,
                       INFO(PipelineTessellationStateCreateInfo, .patchControlPoints = 3)),
        .pViewportState =
            OR_DEFAULT(graphics.viewport, INFO(PipelineViewportStateCreateInfo, .viewportCount = 1,
                                               .scissorCount = 1)),
        .pRasterizationState = OR_DEFAULT(graphics.raster, RASTER()),
        .pMultisampleState = OR_DEFAULT(graphics.multisample,
                                        INFO(PipelineMultisampleStateCreateInfo,
                                             .rasterizationSamples = MAX(graphics.samples, 1))),
        .pDepthStencilState = OR_DEFAULT(graphics.depth_stencil, DEPTH_STENCIL()),
        .pColorBlendState = OR_DEFAULT(graphics.blend, INFO(PipelineColorBlendStateCreateInfo,
                                                            .attachmentCount = color_count,
                                                            .pAttachments = no_blending)),
        .pDynamicState = INFO(PipelineDynamicStateCreateInfo, .pDynamicStates = states,
                              .dynamicStateCount = list_dynamic_states(&graphics, states)),
        .layout = OR_DEFAULT(graphics.layout, make_pipeline_layout(0, NULL)),
        .renderPass = graphics.render_pass, .subpass = graphics.subpass);
    return vkCreateGraphicsPipelines(t.device, graphics.cache, 1, info, NULL, pipeline);
}

VkPipeline create_graphics_pipeline(struct graphics graphics)
{
    VkPipeline pipeline;
    VK_OK(try_graphics_pipeline(graphics, &pipeline));
    return OWN(Pipeline, pipeline);
}

void bind_graphics(VkPipeline pipeline)
{
    vkCmdBindPipeline(t.cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
}

VkResult try_compute_pipeline(VkPipelineLayout layout, VkShaderModule module,
                              const VkSpecializationInfo *specialization, VkPipeline *pipeline)
{
    VkComputePipelineCreateInfo *info =
        COMPUTE_INFO(OR_DEFAULT(layout, make_pipeline_layout(0, NULL)), module);
    info->stage.pSpecializationInfo = specialization;
    return vkCreateComputePipelines(t.device, VK_NULL_HANDLE, 1, info, NULL, pipeline);
}

VkPipeline compute_pipeline(VkPipelineLayout layout, const char *source)
{
    VkPipeline pipeline;
    VK_OK(try_compute_pipeline(layout, make_shader(COMPUTE, source), NULL, &pipeline));
    return OWN(Pipeline, pipeline);
}

void dispatch(VkPipeline pipeline, uint32_t groups)
{
    vkCmdBindPipeline(t.cmd, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdDispatch(t.cmd, groups, 1, 1);
    barrier();
}

void set_viewport(uint32_t width, uint32_t height)
{
    vkCmdSetViewport(t.cmd, 0, 1, &(VkViewport){0, 0, (float)width, (float)height, 0, 1});
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){.extent = {width, height}});
}

static VkRenderingAttachmentInfo cleared(const struct image *image, VkImageAspectFlags aspect)
{
    return *INFO(RenderingAttachmentInfo,
                 .imageView = image && image->aspects & aspect ? image->view : VK_NULL_HANDLE,
                 .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                 .clearValue.depthStencil.depth = aspect == VK_IMAGE_ASPECT_DEPTH_BIT);
}

void begin_rendering(const struct image *color, const struct image *depth_stencil)
{
    const struct image *any = OR_DEFAULT(color, depth_stencil);
    VkRenderingAttachmentInfo attachments[] = {cleared(color, VK_IMAGE_ASPECT_COLOR_BIT),
                                               cleared(depth_stencil, VK_IMAGE_ASPECT_DEPTH_BIT),
                                               cleared(depth_stencil, VK_IMAGE_ASPECT_STENCIL_BIT)};
    VkExtent2D extent = {any ? any->width : 4, any ? any->height : 4};
    vkCmdBeginRenderingKHR(
        t.cmd, INFO(RenderingInfo, .renderArea.extent = extent, .layerCount = any ? any->layers : 1,
                    .colorAttachmentCount = color != NULL, .pColorAttachments = &attachments[0],
                    .pDepthAttachment = &attachments[1], .pStencilAttachment = &attachments[2]));
    set_viewport(extent.width, extent.height);
}

void end_rendering(void)
{
    vkCmdEndRenderingKHR(t.cmd);
    barrier();
}

void draw(uint32_t vertices)
{
    vkCmdDraw(t.cmd, vertices, 1, 0, 0);
}

struct image render_with(uint32_t vertices, struct graphics graphics)
{
    struct image target = make_image(graphics.color_format, .samples = graphics.samples);
    begin_rendering(&target, NULL);
    bind_graphics(create_graphics_pipeline(graphics));
    draw(vertices);
    end_rendering();
    return target;
}

void expect_working_device(void)
{
    VkPipelineLayout layout =
        BIND(combined(solid_image(WHITE).view, make_sampler(VK_FILTER_NEAREST)),
             uniform_buffer(FLOATS(0, 0, 1, 1)));
    struct image target =
        render(3, .layout = layout,
               .fragment = "layout(binding = 0) uniform sampler2D image;"
                           "layout(binding = 1) uniform B { vec4 tint; };"
                           "layout(location = 0) out vec4 color;"
                           "void main() { color = texture(image, vec2(.5)) * tint; }");
    EXPECT_FILLED(target, BLUE);
}

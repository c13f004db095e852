/* Reading a graphics pipeline's state. A pointer that Vulkan says is ignored may be garbage. */
#include "vk/pipeline.h"
#include "vk/render_pass.h"

#define FIELD(name) BIT(FIELD_##name)

static const struct {
    VkDynamicState state;
    uint32_t fields;
} dynamic_states[] = {
    {VK_DYNAMIC_STATE_VIEWPORT, FIELD(viewports)},
    {VK_DYNAMIC_STATE_SCISSOR, FIELD(scissors)},
    {VK_DYNAMIC_STATE_LINE_WIDTH, FIELD(line_width)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, FIELD(depth_bias)},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, FIELD(blend_constants)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, FIELD(stencil_compare_mask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, FIELD(stencil_write_mask)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, FIELD(stencil_reference)},
    {VK_DYNAMIC_STATE_CULL_MODE, FIELD(cull_mode)},
    {VK_DYNAMIC_STATE_FRONT_FACE, FIELD(front_face)},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, FIELD(topology)},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, FIELD(viewports) | FIELD(viewport_count)},
    {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, FIELD(scissors)},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, FIELD(vertex_strides)},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, FIELD(depth_test)},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, FIELD(depth_write)},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, FIELD(depth_compare)},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, FIELD(stencil_test)},
    {VK_DYNAMIC_STATE_STENCIL_OP, FIELD(stencil_ops)},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, FIELD(rasterizer_discard)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, FIELD(depth_bias_enable)},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, FIELD(primitive_restart)},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, FIELD(logic_op)},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, FIELD(patch_control_points)},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, FIELD(vertex_layout) | FIELD(vertex_strides)},
};

static uint32_t static_fields_of(const VkPipelineDynamicStateCreateInfo *info)
{
    uint32_t fields = bit_range(0, FIELD_COUNT);
    for (uint32_t i = 0; info && i < info->dynamicStateCount; i++) {
        for (size_t j = 0; j < ARRAY_SIZE(dynamic_states); j++)
            fields &= dynamic_states[j].state == info->pDynamicStates[i] ? ~dynamic_states[j].fields
                                                                         : UINT32_MAX;
    }
    return fields;
}

uint32_t vertex_divisor(VkVertexInputRate rate, uint32_t divisor)
{
    return rate == VK_VERTEX_INPUT_RATE_VERTEX ? 0 : divisor ? divisor : DIVISOR_NEVER;
}

void vertex_layout_add(struct vertex_layout *layout,
                       const VkVertexInputAttributeDescription *attribute)
{
    if (attribute->location >= MAX_VERTEX_ATTRIBUTES || attribute->binding >= MAX_VERTEX_BINDINGS ||
        !gl_format_vertex(attribute->format).size)
        return;
    layout->attribute_mask |= BIT(attribute->location);
    layout->binding_mask |= BIT(attribute->binding);
    layout->attributes[attribute->location] = (struct vertex_attribute){
        attribute->format, (uint16_t)attribute->binding, (uint16_t)attribute->offset};
}

static void read_vertex_input(struct graphics_state *state,
                              const VkPipelineVertexInputStateCreateInfo *info)
{
    struct vertex_layout *layout = &state->vertex_layout;
    for (uint32_t i = 0; i < info->vertexBindingDescriptionCount; i++) {
        const VkVertexInputBindingDescription *given = &info->pVertexBindingDescriptions[i];
        state->vertex_strides[given->binding % MAX_VERTEX_BINDINGS] = given->stride;
        layout->divisors[given->binding % MAX_VERTEX_BINDINGS] =
            vertex_divisor(given->inputRate, 1);
    }
    for (uint32_t i = 0; i < info->vertexAttributeDescriptionCount; i++)
        vertex_layout_add(layout, &info->pVertexAttributeDescriptions[i]);

    const VkPipelineVertexInputDivisorStateCreateInfo *divisors =
        FIND_CHAINED(info->pNext, PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO);
    for (uint32_t i = 0; divisors && i < divisors->vertexBindingDivisorCount; i++) {
        const VkVertexInputBindingDivisorDescription *given = &divisors->pVertexBindingDivisors[i];
        uint32_t *divisor = &layout->divisors[given->binding % MAX_VERTEX_BINDINGS];
        if (*divisor)
            *divisor = vertex_divisor(VK_VERTEX_INPUT_RATE_INSTANCE, given->divisor);
    }
}

static void read_tessellation(struct gl_pipeline *pipeline,
                              const VkGraphicsPipelineCreateInfo *info,
                              struct shader_options *options)
{
    VkShaderStageFlags stages = 0;
    for (uint32_t i = 0; i < info->stageCount; i++)
        stages |= info->pStages[i].stage;
    if (!(stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) || !info->pTessellationState)
        return;

    const VkPipelineTessellationDomainOriginStateCreateInfo *origin = FIND_CHAINED(
        info->pTessellationState->pNext, PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
    options->tessellation_lower_left =
        origin && origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
    if (pipeline->static_fields & FIELD(patch_control_points))
        options->patch_control_points = pipeline->state.patch_control_points =
            info->pTessellationState->patchControlPoints;
}

static void read_rasterization(struct graphics_state *state,
                               const VkPipelineRasterizationStateCreateInfo *info)
{
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT *provoking =
        FIND_CHAINED(info->pNext, PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT);
    state->raster.polygon_mode = info->polygonMode;
    state->raster.depth_clamp = info->depthClampEnable;
    state->raster.provoking_last =
        provoking && provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    state->rasterizer_discard = info->rasterizerDiscardEnable;
    state->cull_mode = info->cullMode;
    state->front_face = info->frontFace;
    state->line_width = info->lineWidth;
    state->depth_bias_enable = info->depthBiasEnable;
    state->depth_bias = (struct depth_bias){info->depthBiasConstantFactor, info->depthBiasClamp,
                                            info->depthBiasSlopeFactor};
}

static void read_viewports(struct gl_pipeline *pipeline,
                           const VkPipelineViewportStateCreateInfo *info)
{
    struct graphics_state *state = &pipeline->state;
    const VkPipelineViewportDepthClipControlCreateInfoEXT *clip =
        FIND_CHAINED(info->pNext, PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT);
    state->raster.negative_one_to_one = clip && clip->negativeOneToOne;
    state->viewport_count = MIN(info->viewportCount, MAX_VIEWPORTS);
    if ((pipeline->static_fields & FIELD(viewports)) && info->pViewports)
        memcpy(state->viewports, info->pViewports, state->viewport_count * sizeof(VkViewport));
    if ((pipeline->static_fields & FIELD(scissors)) && info->pScissors)
        memcpy(state->scissors, info->pScissors,
               MIN(info->scissorCount, MAX_VIEWPORTS) * sizeof(VkRect2D));
}

static struct multisample_state read_multisample(const VkPipelineMultisampleStateCreateInfo *info)
{
    return (struct multisample_state){
        .samples = info->rasterizationSamples,
        .mask = info->pSampleMask ? info->pSampleMask[0] : UINT32_MAX,
        .sample_shading = info->sampleShadingEnable,
        .min_sample_shading = info->sampleShadingEnable ? info->minSampleShading : 0,
        .alpha_to_coverage = info->alphaToCoverageEnable,
        .alpha_to_one = info->alphaToOneEnable,
    };
}

static void read_depth_stencil(struct graphics_state *state,
                               const VkPipelineDepthStencilStateCreateInfo *info)
{
    state->depth_test = info->depthTestEnable;
    state->depth_write = info->depthWriteEnable;
    state->depth_compare = info->depthCompareOp;
    state->stencil_test = info->stencilTestEnable;
    for (uint32_t i = 0; i < 2; i++) {
        const VkStencilOpState *face = i ? &info->back : &info->front;
        state->stencil_ops[i] =
            (struct stencil_ops){face->failOp, face->passOp, face->depthFailOp, face->compareOp};
        state->stencil_compare_mask[i] = face->compareMask;
        state->stencil_write_mask[i] = face->writeMask;
        state->stencil_reference[i] = face->reference;
    }
}

static void read_blend(struct graphics_state *state,
                       const VkPipelineColorBlendStateCreateInfo *info,
                       const VkFormat formats[ATTACHMENT_COUNT])
{
    state->blend.logic_op_enable = info->logicOpEnable;
    state->logic_op = info->logicOpEnable ? info->logicOp : VK_LOGIC_OP_COPY;
    memcpy(state->blend_constants, info->blendConstants, sizeof(state->blend_constants));
    for (uint32_t i = 0; i < MIN(info->attachmentCount, MAX_COLOR_ATTACHMENTS); i++) {
        if (formats[i] == VK_FORMAT_UNDEFINED)
            continue;
        state->blend.attachments[i] = info->pAttachments[i];
        state->blend.swapped |= format_swaps_red_blue(formats[i]) ? BIT(i) : 0;
    }
}

static void read_targets(const VkGraphicsPipelineCreateInfo *info,
                         VkFormat formats[ATTACHMENT_COUNT], struct shader_options *options)
{
    if (info->renderPass) {
        const struct subpass *subpass =
            &render_pass_from_handle(info->renderPass)->subpasses[info->subpass];
        memcpy(formats, subpass->formats, sizeof(subpass->formats));
        options->multiview = subpass->view_mask != 0;
        options->late_depth = subpass->reads_own_depth;
        return;
    }
    const VkPipelineRenderingCreateInfo *rendering =
        FIND_CHAINED(info->pNext, PIPELINE_RENDERING_CREATE_INFO);
    if (!rendering)
        return;
    for (uint32_t i = 0; i < MIN(rendering->colorAttachmentCount, MAX_COLOR_ATTACHMENTS); i++)
        formats[i] = rendering->pColorAttachmentFormats[i];
    formats[ATTACHMENT_DEPTH] = rendering->depthAttachmentFormat;
    formats[ATTACHMENT_STENCIL] = rendering->stencilAttachmentFormat;
    options->multiview = rendering->viewMask != 0;
}

static void read_fragment_state(struct gl_pipeline *pipeline,
                                const VkGraphicsPipelineCreateInfo *info,
                                const VkFormat formats[ATTACHMENT_COUNT])
{
    struct graphics_state *state = &pipeline->state;
    bool has_color = false;
    for (uint32_t i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        has_color |= formats[i] != VK_FORMAT_UNDEFINED;

    if (info->pViewportState)
        read_viewports(pipeline, info->pViewportState);
    if (info->pMultisampleState)
        state->multisample = read_multisample(info->pMultisampleState);
    if ((formats[ATTACHMENT_DEPTH] || formats[ATTACHMENT_STENCIL]) && info->pDepthStencilState)
        read_depth_stencil(state, info->pDepthStencilState);
    if (has_color && info->pColorBlendState)
        read_blend(state, info->pColorBlendState, formats);
}

void pipeline_read_state(struct gl_pipeline *pipeline, const VkGraphicsPipelineCreateInfo *info,
                         struct shader_options *options)
{
    struct graphics_state *state = &pipeline->state;
    pipeline->static_fields = static_fields_of(info->pDynamicState);
    if ((pipeline->static_fields & FIELD(vertex_layout)) && info->pVertexInputState)
        read_vertex_input(state, info->pVertexInputState);
    if (info->pInputAssemblyState) {
        state->topology = info->pInputAssemblyState->topology;
        state->primitive_restart = info->pInputAssemblyState->primitiveRestartEnable;
    }
    read_tessellation(pipeline, info, options);
    read_rasterization(state, info->pRasterizationState);

    VkFormat formats[ATTACHMENT_COUNT] = {VK_FORMAT_UNDEFINED};
    read_targets(info, formats, options);
    state->multisample = (struct multisample_state){.samples = 1, .mask = UINT32_MAX};
    if (!state->rasterizer_discard || !(pipeline->static_fields & FIELD(rasterizer_discard)))
        read_fragment_state(pipeline, info, formats);

    options->remap_depth = !state->raster.negative_one_to_one;
    options->swapped_outputs = state->blend.swapped;
    options->samples = state->multisample.samples;
    options->alpha_to_coverage = state->multisample.alpha_to_coverage;
    options->alpha_to_one = state->multisample.alpha_to_one;
    for (uint8_t location = 0; location < MAX_COLOR_ATTACHMENTS; location++)
        options->color_indices[location] = location;
    options->sample_shading = state->multisample.sample_shading;
}

void pipeline_fit_state_to_program(struct gl_pipeline *pipeline)
{
    const struct shader_interface *interface = &pipeline->program->shader.interface;
    struct graphics_state *state = &pipeline->state;
    state->raster.writes_point_size = !!(interface->uses & WRITES_POINT_SIZE);
    state->raster.clip_distances = interface->clip_distances;
    if (interface->uses & FORCES_SAMPLE_SHADING) {
        state->multisample.sample_shading = VK_TRUE;
        state->multisample.min_sample_shading = 1;
    }

    for (uint32_t i = 0; i < interface->slot_count; i++)
        pipeline->reads_attachments |=
            pipeline->program->shader.slots[i].source == SOURCE_INPUT_ATTACHMENT;

    /* GL would write garbage to an attachment that has no output. */
    FOR_EACH_BIT (i, bit_range(0, MAX_COLOR_ATTACHMENTS) & ~interface->color_outputs)
        state->blend.attachments[i] = (VkPipelineColorBlendAttachmentState){0};

    /* An attribute that the shader does not read needs no buffer to be bound. */
    struct vertex_layout *layout = &state->vertex_layout;
    layout->attribute_mask &= interface->vertex_inputs;
    layout->binding_mask = 0;
    FOR_EACH_BIT (location, layout->attribute_mask)
        layout->binding_mask |= BIT(layout->attributes[location].binding);
}

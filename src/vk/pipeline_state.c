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

#define VIEWPORT_FIELDS (FIELD(viewport_count) | FIELD(viewports) | FIELD(scissors))
#define STENCIL_FIELDS                                                                             \
    (FIELD(stencil_ops) | FIELD(stencil_compare_mask) | FIELD(stencil_write_mask) |                \
     FIELD(stencil_reference))
#define DEPTH_STENCIL_FIELDS                                                                       \
    (FIELD(depth_test) | FIELD(depth_write) | FIELD(depth_compare) | FIELD(stencil_test) |         \
     STENCIL_FIELDS)
#define BLEND_FIELDS (FIELD(blend) | FIELD(blend_mode) | FIELD(blend_constants) | FIELD(logic_op))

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
    if (!(stages & VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) || !info->pTessellationState) {
        pipeline->static_fields &= ~FIELD(patch_control_points);
        return;
    }

    const VkPipelineTessellationDomainOriginStateCreateInfo *origin = FIND_CHAINED(
        info->pTessellationState->pNext, PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
    options->tessellation_lower_left =
        origin && origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
    if (pipeline->static_fields & FIELD(patch_control_points))
        options->patch_control_points = pipeline->state.patch_control_points =
            info->pTessellationState->patchControlPoints;
}

static void read_rasterization(struct graphics_state *state,
                               const VkPipelineRasterizationStateCreateInfo *info,
                               struct shader_options *options)
{
    const VkPipelineRasterizationDepthClipStateCreateInfoEXT *clip =
        FIND_CHAINED(info->pNext, PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT);
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT *provoking =
        FIND_CHAINED(info->pNext, PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT);
    state->raster.polygon_mode = info->polygonMode;
    state->raster.depth_clamp = clip ? !clip->depthClipEnable : info->depthClampEnable;
    options->clamp_depth = info->depthClampEnable && !state->raster.depth_clamp;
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
                           const VkPipelineViewportStateCreateInfo *info,
                           struct shader_options *options)
{
    struct graphics_state *state = &pipeline->state;
    const VkPipelineViewportDepthClipControlCreateInfoEXT *clip =
        FIND_CHAINED(info->pNext, PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT);
    state->raster.negative_one_to_one = clip && clip->negativeOneToOne;
    state->viewport_count = MIN(info->viewportCount, MAX_VIEWPORTS);
    if ((pipeline->static_fields & FIELD(viewports)) && info->pViewports) {
        memcpy(state->viewports, info->pViewports, state->viewport_count * sizeof(VkViewport));
        options->never_flips = true;
        for (uint32_t i = 0; i < state->viewport_count; i++)
            options->never_flips &= state->viewports[i].height >= 0;
    }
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

static uint8_t stored_channels(VkColorComponentFlags mask, bool is_swapped)
{
    const VkColorComponentFlags red_blue = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_B_BIT;
    return (uint8_t)(is_swapped && bit_count(mask & red_blue) == 1 ? mask ^ red_blue : mask);
}

static struct attachment_blend pack_blend(const VkPipelineColorBlendAttachmentState *blend,
                                          bool is_swapped)
{
    const uint8_t write_mask = stored_channels(blend->colorWriteMask, is_swapped);
    if (!blend->blendEnable)
        return (struct attachment_blend){.write_mask = write_mask};
    return (struct attachment_blend){
        .enable = true,
        .write_mask = write_mask,
        .color_op = (uint8_t)blend->colorBlendOp,
        .source_color = (uint8_t)blend->srcColorBlendFactor,
        .target_color = (uint8_t)blend->dstColorBlendFactor,
        .alpha_op = (uint8_t)blend->alphaBlendOp,
        .source_alpha = (uint8_t)blend->srcAlphaBlendFactor,
        .target_alpha = (uint8_t)blend->dstAlphaBlendFactor,
    };
}

static bool is_constant_color(VkBlendFactor factor)
{
    return factor == VK_BLEND_FACTOR_CONSTANT_COLOR ||
           factor == VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR;
}

static void read_blend(struct graphics_state *state,
                       const VkPipelineColorBlendStateCreateInfo *info,
                       const VkFormat formats[ATTACHMENT_COUNT])
{
    state->blend_mode.logic_op_enable = info->logicOpEnable;
    state->logic_op = info->logicOpEnable ? info->logicOp : VK_LOGIC_OP_COPY;
    memcpy(state->blend_constants, info->blendConstants, sizeof(state->blend_constants));
    for (uint32_t i = 0; i < MIN(info->attachmentCount, MAX_COLOR_ATTACHMENTS); i++) {
        if (formats[i] == VK_FORMAT_UNDEFINED)
            continue;
        const bool is_swapped = format_swaps_red_blue(formats[i]);
        state->blend[i] = pack_blend(&info->pAttachments[i], is_swapped);
        state->blend_mode.swapped |= is_swapped ? BIT(i) : 0;
    }
}

static const struct subpass *subpass_of(const VkGraphicsPipelineCreateInfo *info)
{
    return info->renderPass ? &render_pass_from_handle(info->renderPass)->subpasses[info->subpass]
                            : NULL;
}

static void read_formats(const VkGraphicsPipelineCreateInfo *info,
                         VkFormat formats[ATTACHMENT_COUNT])
{
    const VkPipelineRenderingCreateInfo *rendering =
        FIND_CHAINED(info->pNext, PIPELINE_RENDERING_CREATE_INFO);
    if (info->renderPass) {
        memcpy(formats, subpass_of(info)->formats, sizeof(subpass_of(info)->formats));
    } else if (rendering) {
        for (uint32_t i = 0; i < MIN(rendering->colorAttachmentCount, MAX_COLOR_ATTACHMENTS); i++)
            formats[i] = rendering->pColorAttachmentFormats[i];
        formats[ATTACHMENT_DEPTH] = rendering->depthAttachmentFormat;
        formats[ATTACHMENT_STENCIL] = rendering->stencilAttachmentFormat;
    }
}

static uint32_t read_view_mask(const VkGraphicsPipelineCreateInfo *info)
{
    const VkPipelineRenderingCreateInfo *rendering =
        FIND_CHAINED(info->pNext, PIPELINE_RENDERING_CREATE_INFO);
    return info->renderPass ? subpass_of(info)->view_mask : rendering ? rendering->viewMask : 0;
}

static void read_color_locations(const VkGraphicsPipelineCreateInfo *info,
                                 struct shader_options *options)
{
    const VkRenderingAttachmentLocationInfo *given =
        FIND_CHAINED(info->pNext, RENDERING_ATTACHMENT_LOCATION_INFO);
    if (info->renderPass || !given || !given->pColorAttachmentLocations)
        return;
    memset(options->color_indices, NO_ATTACHMENT, sizeof(options->color_indices));
    for (uint32_t i = 0; i < MIN(given->colorAttachmentCount, MAX_COLOR_ATTACHMENTS); i++) {
        if (given->pColorAttachmentLocations[i] < MAX_COLOR_ATTACHMENTS)
            options->color_indices[given->pColorAttachmentLocations[i]] = (uint8_t)i;
    }
}

static bool may_be_on(const struct gl_pipeline *pipeline, uint32_t field, VkBool32 value)
{
    return value || !(pipeline->static_fields & field);
}

/* Returns the fields that the pipeline has no use for. */
static uint32_t read_fragment_state(struct gl_pipeline *pipeline,
                                    const VkGraphicsPipelineCreateInfo *info,
                                    struct shader_options *options)
{
    struct graphics_state *state = &pipeline->state;
    VkFormat formats[ATTACHMENT_COUNT] = {VK_FORMAT_UNDEFINED};
    read_formats(info, formats);
    read_color_locations(info, options);
    bool has_color = false;
    for (uint32_t i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        has_color |= formats[i] != VK_FORMAT_UNDEFINED;

    if (info->pViewportState)
        read_viewports(pipeline, info->pViewportState, options);
    if (info->pMultisampleState)
        state->multisample = read_multisample(info->pMultisampleState);
    if (has_color && info->pColorBlendState)
        read_blend(state, info->pColorBlendState, formats);
    const uint32_t unused = has_color ? 0 : FIELD(blend_constants) | FIELD(logic_op);
    if (!formats[ATTACHMENT_DEPTH] && !formats[ATTACHMENT_STENCIL])
        return unused | DEPTH_STENCIL_FIELDS;
    if (info->pDepthStencilState)
        read_depth_stencil(state, info->pDepthStencilState);

    /* In dynamic rendering, any input attachment may be the depth attachment. */
    const bool tests_stencil = may_be_on(pipeline, FIELD(stencil_test), state->stencil_test);
    options->late_depth =
        (!info->renderPass || subpass_of(info)->reads_own_depth) &&
        (tests_stencil || may_be_on(pipeline, FIELD(depth_write), state->depth_write));
    return unused | (tests_stencil ? 0 : STENCIL_FIELDS);
}

static void read_input_rates(const struct gl_pipeline *pipeline, struct shader_options *options)
{
    const struct vertex_layout *layout = &pipeline->state.vertex_layout;
    if (!(pipeline->static_fields & FIELD(vertex_layout)))
        options->instanced_inputs = options->divided_inputs = UINT32_MAX;
    FOR_EACH_BIT (location, layout->attribute_mask) {
        const uint32_t divisor = layout->divisors[layout->attributes[location].binding];
        options->instanced_inputs |= divisor ? BIT(location) : 0;
        options->divided_inputs |= divisor > 1 ? BIT(location) : 0;
    }
}

void pipeline_share_vertex_bounds(const struct gl_pipeline *pipeline,
                                  struct shader_options *options)
{
    const struct vertex_layout *layout = &pipeline->state.vertex_layout;
    options->bounds_by_binding = !!(pipeline->static_fields & FIELD(vertex_layout));
    FOR_EACH_BIT (location, layout->attribute_mask)
        options->input_bindings[location] = (uint8_t)layout->attributes[location].binding;
}

void pipeline_read_state(struct gl_pipeline *pipeline, const VkGraphicsPipelineCreateInfo *info,
                         struct shader_options *options)
{
    struct graphics_state *state = &pipeline->state;
    pipeline->static_fields = static_fields_of(info->pDynamicState);
    if ((pipeline->static_fields & FIELD(vertex_layout)) && info->pVertexInputState)
        read_vertex_input(state, info->pVertexInputState);
    read_input_rates(pipeline, options);
    if (info->pInputAssemblyState) {
        state->topology = info->pInputAssemblyState->topology;
        state->primitive_restart = info->pInputAssemblyState->primitiveRestartEnable;
    }
    read_tessellation(pipeline, info, options);
    read_rasterization(state, info->pRasterizationState, options);

    /* A bind leaves alone the state that its pipeline lacks. */
    uint32_t lacking = VIEWPORT_FIELDS | DEPTH_STENCIL_FIELDS | BLEND_FIELDS;
    state->multisample = (struct multisample_state){.samples = 1, .mask = UINT32_MAX};
    for (uint8_t location = 0; location < MAX_COLOR_ATTACHMENTS; location++)
        options->color_indices[location] = location;
    if (may_be_on(pipeline, FIELD(rasterizer_discard), !state->rasterizer_discard))
        lacking = read_fragment_state(pipeline, info, options);
    if (!may_be_on(pipeline, FIELD(depth_bias_enable), state->depth_bias_enable))
        lacking |= FIELD(depth_bias);
    pipeline->static_fields &= ~lacking;

    const VkPipelineRasterizationLineStateCreateInfo *lines = FIND_CHAINED(
        info->pRasterizationState->pNext, PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO);
    state->multisample.whole_pixels =
        lines && lines->lineRasterizationMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM;

    options->multiview = read_view_mask(info) != 0;
    options->remap_depth = !state->raster.negative_one_to_one;
    options->swapped_outputs = state->blend_mode.swapped;
    options->samples = state->multisample.samples;
    options->alpha_to_coverage = state->multisample.alpha_to_coverage;
    options->alpha_to_one = state->multisample.alpha_to_one;
    options->sample_shading = state->multisample.sample_shading;
    /* GL would take the alpha of attachment 0, and not that of location 0. */
    if (options->color_indices[0])
        state->multisample.alpha_to_coverage = VK_FALSE;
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

    /* GL would write garbage to an attachment that has no output. */
    FOR_EACH_BIT (i, bit_range(0, MAX_COLOR_ATTACHMENTS) & ~interface->color_outputs)
        state->blend[i] = (struct attachment_blend){0};
    for (uint32_t i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        const struct attachment_blend *blend = &state->blend[i];
        if (blend->write_mask &&
            (is_constant_color(blend->source_color) || is_constant_color(blend->target_color)))
            state->blend_mode.swaps_constants = state->blend_mode.swapped >> i & 1;
    }

    /* An attribute that the shader does not read needs no buffer to be bound. */
    struct vertex_layout *layout = &state->vertex_layout;
    layout->binding_mask = 0;
    layout->attribute_mask &= interface->vertex_inputs;
    FOR_EACH_BIT (location, layout->attribute_mask)
        layout->binding_mask |= BIT(layout->attributes[location].binding);

    state->multisample.whole_pixels &=
        rasterized_primitive(&interface->capture, state->topology) == CAPTURE_LINES ||
        state->raster.polygon_mode == VK_POLYGON_MODE_LINE;
    FOR_EACH_BIT (field, pipeline->static_fields)
        pipeline->fingerprints[field] = hash_of((const char *)state + state_fields[field].offset,
                                                state_fields[field].size_bytes)
                                            .low |
                                        1;
    pipeline->state_key = hash_of(pipeline->fingerprints, sizeof(pipeline->fingerprints)).low;
}

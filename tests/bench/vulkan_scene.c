#include "vulkan_scene.h"

#include "dot_frag.h"
#include "dot_vert.h"

static const VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;

VkDescriptorSetLayout scene_set_layout(const struct scene *scene,
                                       VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                       const VkDescriptorSetLayoutBinding *bindings)
{
    const VkDescriptorSetLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, NULL, flags, count, bindings};
    VkDescriptorSetLayout layout;
    CHECK(vkCreateDescriptorSetLayout(scene->gpu.device, &info, NULL, &layout));
    return layout;
}

VkDescriptorUpdateTemplate scene_template(const struct scene *scene,
                                          VkDescriptorSetLayout set_layout,
                                          VkPipelineLayout push_layout, uint32_t count,
                                          const VkDescriptorUpdateTemplateEntry *entries)
{
    const VkDescriptorUpdateTemplateCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
        .descriptorUpdateEntryCount = count,
        .pDescriptorUpdateEntries = entries,
        .templateType = push_layout ? VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
                                    : VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET,
        .descriptorSetLayout = set_layout,
        .pipelineLayout = push_layout,
    };
    VkDescriptorUpdateTemplate template;
    CHECK(vkCreateDescriptorUpdateTemplate(scene->gpu.device, &info, NULL, &template));
    return template;
}

VkPipeline scene_pipeline(const struct scene *scene, VkPipelineLayout layout, VkPipelineCache cache,
                          VkShaderModule fragment, int32_t variant)
{
    const uint32_t state = variant < PIPELINES ? (uint32_t)variant : 0;
    const VkSpecializationInfo constants = {1, &(VkSpecializationMapEntry){.size = sizeof(variant)},
                                            sizeof(variant), &variant};
    const VkPipelineShaderStageCreateInfo stages[] = {
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_VERTEX_BIT,
         .module = scene->vertex, .pName = "main"},
        {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, .stage = VK_SHADER_STAGE_FRAGMENT_BIT,
         .module = fragment, .pName = "main", .pSpecializationInfo = &constants},
    };
    const VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &(VkPipelineRenderingCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                                                  .colorAttachmentCount = 1,
                                                  .pColorAttachmentFormats = &format},
        .stageCount = ARRAY_SIZE(stages),
        .pStages = stages,
        .pVertexInputState =
            &(VkPipelineVertexInputStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO},
        .pInputAssemblyState =
            &(VkPipelineInputAssemblyStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        .pViewportState =
            &(VkPipelineViewportStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1,
                .pViewports = &(VkViewport){0, 0, SIDE, SIDE, 0, 1}, .scissorCount = 1,
                .pScissors = &(VkRect2D){.extent = {SIDE, SIDE}}},
        .pRasterizationState =
            &(VkPipelineRasterizationStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1,
                .cullMode = culls(state) ? VK_CULL_MODE_FRONT_BIT : 0},
        .pMultisampleState =
            &(VkPipelineMultisampleStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT},
        .pColorBlendState =
            &(VkPipelineColorBlendStateCreateInfo){
                VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = 1,
                .pAttachments =
                    &(VkPipelineColorBlendAttachmentState){
                        blends(state), VK_BLEND_FACTOR_ONE,
                        .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE, .colorWriteMask = 0xf}},
        .layout = layout,
    };
    VkPipeline pipeline;
    CHECK(vkCreateGraphicsPipelines(scene->gpu.device, cache, 1, &info, NULL, &pipeline));
    return pipeline;
}

VkDescriptorPool scene_pool(const struct scene *scene, uint32_t set_count)
{
    const VkDescriptorPoolSize sizes[] = {
        {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, set_count},
        {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, set_count},
    };
    const VkDescriptorPoolCreateInfo info = {
        VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, .maxSets = set_count,
        .poolSizeCount = ARRAY_SIZE(sizes), .pPoolSizes = sizes};
    VkDescriptorPool pool;
    CHECK(vkCreateDescriptorPool(scene->gpu.device, &info, NULL, &pool));
    return pool;
}

VkDescriptorSet scene_allocate(const struct scene *scene, VkDescriptorPool pool,
                               VkDescriptorSetLayout layout)
{
    const VkDescriptorSetAllocateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL,
                                              pool, 1, &layout};
    VkDescriptorSet set;
    CHECK(vkAllocateDescriptorSets(scene->gpu.device, &info, &set));
    return set;
}

static struct binding_path create_path(const struct scene *scene, bool pushed)
{
    VkDescriptorType buffer_type =
        pushed ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, buffer_type, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
        {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
    };
    const VkDescriptorUpdateTemplateEntry entries[] = {
        {0, 0, 1, bindings[0].descriptorType, offsetof(struct material, color)},
        {1, 0, 1, bindings[1].descriptorType, offsetof(struct material, picture)},
    };
    struct binding_path path = {
        .set_layout = scene_set_layout(
            scene, pushed ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT : 0,
            ARRAY_SIZE(bindings), bindings),
    };
    const VkPipelineLayoutCreateInfo info = {
        VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, .setLayoutCount = 1,
        .pSetLayouts = &path.set_layout, .pushConstantRangeCount = 1,
        .pPushConstantRanges =
            &(VkPushConstantRange){VK_SHADER_STAGE_FRAGMENT_BIT, 0, sizeof(float)}};
    CHECK(vkCreatePipelineLayout(scene->gpu.device, &info, NULL, &path.layout));
    for (int32_t i = 0; i < (pushed ? 1 : PIPELINES); i++)
        path.pipelines[i] = scene_pipeline(scene, path.layout, VK_NULL_HANDLE, scene->fragment, i);
    path.template = scene_template(scene, path.set_layout, pushed ? path.layout : VK_NULL_HANDLE,
                                   ARRAY_SIZE(entries), entries);
    return path;
}

static void create_materials(struct scene *scene, VkCommandBuffer commands)
{
    const struct gpu *gpu = &scene->gpu;
    VkSampler sampler;
    CHECK(vkCreateSampler(gpu->device,
                          &(VkSamplerCreateInfo){VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO}, NULL,
                          &sampler));
    struct image pictures[PICTURES];
    for (uint32_t i = 0; i < PICTURES; i++) {
        pictures[i] = image_create(gpu, &(struct image_shape){format,
                                                              {1, 1},
                                                              1,
                                                              VK_SAMPLE_COUNT_1_BIT,
                                                              VK_IMAGE_USAGE_SAMPLED_BIT |
                                                                  VK_IMAGE_USAGE_TRANSFER_DST_BIT});
        image_transition(commands, &pictures[i], VK_IMAGE_LAYOUT_UNDEFINED,
                         VK_IMAGE_LAYOUT_GENERAL);
        vkCmdClearColorImage(commands, pictures[i].handle, VK_IMAGE_LAYOUT_GENERAL,
                             &(VkClearColorValue){.float32 = {0, (float)green_of(i) / 255}}, 1,
                             &(VkImageSubresourceRange){VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    }

    struct buffer colors =
        buffer_create(gpu, (size_t)MATERIALS * MATERIAL_STRIDE, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    for (uint32_t i = 0; i < MATERIALS; i++) {
        size_t offset = (size_t)i * MATERIAL_STRIDE;
        *(float *)((char *)colors.data + offset) = (float)red_of(i) / 255;
        scene->materials[i] = (struct material){
            {colors.handle, offset, 4 * sizeof(float)},
            {sampler, pictures[i % PICTURES].view, VK_IMAGE_LAYOUT_GENERAL},
        };
    }
}

static void create_draws(struct scene *scene, VkCommandBuffer commands)
{
    const VkDevice device = scene->gpu.device;
    const VkBufferCreateInfo info = {
        VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = sizeof(VkDrawIndirectCommand[INDIRECT_DRAWS]),
        .usage = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
                 VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    scene->draws = buffer_create(&scene->gpu, info.size, info.usage);
    fill_indirect_draws(scene->draws.data);

    VkMemoryRequirements needs;
    CHECK(vkCreateBuffer(device, &info, NULL, &scene->draws_on_device));
    vkGetBufferMemoryRequirements(device, scene->draws_on_device, &needs);
    /* Each driver here lists its device memory first. */
    const VkMemoryAllocateInfo first_type = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL,
                                             needs.size,
                                             (uint32_t)__builtin_ctz(needs.memoryTypeBits)};
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(device, &first_type, NULL, &memory));
    CHECK(vkBindBufferMemory(device, scene->draws_on_device, memory, 0));
    vkCmdCopyBuffer(commands, scene->draws.handle, scene->draws_on_device, 1,
                    &(VkBufferCopy){.size = info.size});
    memory_barrier(commands, VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT,
                   VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
}

void scene_begin(const struct scene *scene, VkCommandBuffer commands)
{
    const VkRenderingAttachmentInfo target = {
        VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = scene->target.view,
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    const VkRenderingInfo rendering = {VK_STRUCTURE_TYPE_RENDERING_INFO,
                                       .renderArea.extent = {SIDE, SIDE}, .layerCount = 1,
                                       .colorAttachmentCount = 1, .pColorAttachments = &target};
    scene->gpu.begin_rendering(begin_commands(commands), &rendering);
}

void scene_run(const struct scene *scene, VkCommandBuffer commands)
{
    const VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                                 .pCommandBuffers = &commands};
    CHECK(vkQueueSubmit(scene->gpu.queue, 1, &submit, VK_NULL_HANDLE));
    CHECK(vkQueueWaitIdle(scene->gpu.queue));
}

void scene_create(struct scene *scene)
{
    const struct gpu *gpu = &scene->gpu;
    gpu_init(&scene->gpu, &(struct gpu_needs){.graphics = true});
    scene->vertex = shader_create(gpu, dot_vert, sizeof(dot_vert));
    scene->fragment = shader_create(gpu, dot_frag, sizeof(dot_frag));
    scene->pushed = create_path(scene, true);
    scene->bound = create_path(scene, false);
    scene->pixels = buffer_create(gpu, (size_t)SIDE * SIDE * 4, VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    scene->target = image_create(gpu, &(struct image_shape){format,
                                                            {SIDE, SIDE},
                                                            1,
                                                            VK_SAMPLE_COUNT_1_BIT,
                                                            VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                                VK_IMAGE_USAGE_TRANSFER_SRC_BIT});

    VkCommandBuffer commands = begin_commands(gpu_allocate_commands(gpu));
    create_materials(scene, commands);
    create_draws(scene, commands);
    image_transition(commands, &scene->target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    gpu_run_commands(gpu, commands);

    VkDescriptorPool pool = scene_pool(scene, PICTURES);
    for (uint32_t i = 0; i < PICTURES; i++) {
        const struct material material = {scene->materials[0].color, scene->materials[i].picture};
        scene->sets[i] = scene_allocate(scene, pool, scene->bound.set_layout);
        vkUpdateDescriptorSetWithTemplate(gpu->device, scene->sets[i], scene->bound.template,
                                          &material);
    }
}

#include "viewer/pipelines.h"

#include <stdio.h>

#include "viewer/mesh.h"

#include "lit_bindless_frag.h"
#include "lit_frag.h"
#include "lit_vert.h"
#include "shadow_vert.h"

/* The frame's set and the object's have the same shape. */
static const VkDescriptorSetLayoutBinding uniforms_and_texture[] = {
    {0, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1,
     VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT, NULL},
    {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_FRAGMENT_BIT, NULL},
};

static const VkDescriptorUpdateTemplateEntry push_entries[] = {
    {0, 0, 1, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, offsetof(struct object_descriptors, uniforms), 0},
    {1, 0, 1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
     offsetof(struct object_descriptors, texture), 0},
};

/* Far more than the scene needs, where the device allows. The shadow map takes one texture too. */
static uint32_t choose_table_slots(const struct gpu *gpu)
{
    VkPhysicalDeviceVulkan12Properties limits = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES,
    };
    VkPhysicalDeviceProperties2 properties = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
        .pNext = &limits,
    };
    vkGetPhysicalDeviceProperties2(gpu->physical_device, &properties);
    uint32_t slots = 4096;
    while (slots >= limits.maxPerStageDescriptorUpdateAfterBindSamplers ||
           slots >= limits.maxPerStageDescriptorUpdateAfterBindSampledImages)
        slots /= 2;
    printf("The table has %u slots\n", slots);
    return slots;
}

static void create_layouts(struct pipelines *pipelines, const struct gpu *gpu, bool bindless)
{
    const VkDescriptorSetLayoutBinding table = {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                                pipelines->table_slots,
                                                VK_SHADER_STAGE_FRAGMENT_BIT, NULL};
    const VkDescriptorBindingFlags sparse =
        VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT | VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo table_flags = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
        .bindingCount = 1,
        .pBindingFlags = &sparse,
    };
    VkDescriptorSetLayoutCreateInfo sets[SET_COUNT] = {
        [SET_FRAME] = {.bindingCount = 2, .pBindings = uniforms_and_texture},
        [SET_OBJECT] = {.flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT,
                        .bindingCount = bindless ? 1 : 2,
                        .pBindings = uniforms_and_texture},
        [SET_TABLE] = {.pNext = &table_flags,
                       .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT,
                       .bindingCount = 1,
                       .pBindings = &table},
    };
    const VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = bindless ? SET_COUNT : SET_TABLE,
        .pSetLayouts = pipelines->set_layouts,
    };
    for (uint32_t i = 0; i < info.setLayoutCount; i++) {
        sets[i].sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO;
        CHECK(vkCreateDescriptorSetLayout(gpu->device, &sets[i], NULL, &pipelines->set_layouts[i]));
    }
    CHECK(vkCreatePipelineLayout(gpu->device, &info, NULL, &pipelines->layout));

    const VkDescriptorUpdateTemplateCreateInfo template_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
        .descriptorUpdateEntryCount = sets[SET_OBJECT].bindingCount,
        .pDescriptorUpdateEntries = push_entries,
        .templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .pipelineLayout = pipelines->layout,
        .set = SET_OBJECT,
    };
    CHECK(vkCreateDescriptorUpdateTemplate(gpu->device, &template_info, NULL,
                                           &pipelines->push_template));
}

static const VkVertexInputAttributeDescription attributes[] = {
    {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct vertex, position)},
    {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct vertex, normal)},
    {2, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(struct vertex, uv)},
};

static const VkPipelineInputAssemblyStateCreateInfo triangles = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
};

static const VkPipelineViewportStateCreateInfo one_viewport = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
    .viewportCount = 1,
    .scissorCount = 1,
};

static const VkPipelineDynamicStateCreateInfo dynamic_viewport = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
    .dynamicStateCount = 2,
    .pDynamicStates = (const VkDynamicState[]){VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR},
};

static const VkPipelineRasterizationStateCreateInfo front_faces = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
    .cullMode = VK_CULL_MODE_BACK_BIT,
    .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
    .lineWidth = 1,
};

static const VkPipelineDepthStencilStateCreateInfo nearest_wins = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
    .depthTestEnable = true,
    .depthWriteEnable = true,
    .depthCompareOp = VK_COMPARE_OP_LESS,
};

static const VkPipelineColorBlendAttachmentState opaque = {
    .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                      VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT,
};

static VkPipelineShaderStageCreateInfo stage(VkShaderStageFlagBits kind, VkShaderModule module)
{
    return (VkPipelineShaderStageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = kind,
        .module = module,
        .pName = "main",
    };
}

/* Consumes the modules. With no fragment shader, the pipeline draws depth alone. */
static VkPipeline create_pipeline(const struct gpu *gpu, VkPipelineLayout layout,
                                  VkShaderModule vertex, VkShaderModule fragment)
{
    const uint32_t color_count = fragment ? 1 : 0;
    const VkPipelineShaderStageCreateInfo stages[] = {
        stage(VK_SHADER_STAGE_VERTEX_BIT, vertex),
        stage(VK_SHADER_STAGE_FRAGMENT_BIT, fragment),
    };
    const VkPipelineVertexInputStateCreateInfo input = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = 1,
        .pVertexBindingDescriptions =
            &(VkVertexInputBindingDescription){.stride = sizeof(struct vertex)},
        .vertexAttributeDescriptionCount = fragment ? ARRAY_SIZE(attributes) : 1,
        .pVertexAttributeDescriptions = attributes,
    };
    const VkPipelineMultisampleStateCreateInfo multisample = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = fragment ? SAMPLE_COUNT : VK_SAMPLE_COUNT_1_BIT,
    };
    const VkPipelineColorBlendStateCreateInfo blend = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = color_count,
        .pAttachments = &opaque,
    };
    const VkPipelineRenderingCreateInfo rendering = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = color_count,
        .pColorAttachmentFormats = &(VkFormat){COLOR_FORMAT},
        .depthAttachmentFormat = DEPTH_FORMAT,
    };
    const VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = &rendering,
        .stageCount = 1 + color_count,
        .pStages = stages,
        .pVertexInputState = &input,
        .pInputAssemblyState = &triangles,
        .pViewportState = &one_viewport,
        .pRasterizationState = &front_faces,
        .pMultisampleState = &multisample,
        .pDepthStencilState = &nearest_wins,
        .pColorBlendState = &blend,
        .pDynamicState = &dynamic_viewport,
        .layout = layout,
    };
    VkPipeline pipeline;
    CHECK(vkCreateGraphicsPipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    vkDestroyShaderModule(gpu->device, vertex, NULL);
    vkDestroyShaderModule(gpu->device, fragment, NULL);
    return pipeline;
}

#define MODULE(code) shader_create(gpu, code, sizeof(code))

void pipelines_init(struct pipelines *pipelines, const struct gpu *gpu, bool bindless)
{
    *pipelines = (struct pipelines){.table_slots = bindless ? choose_table_slots(gpu) : 0};
    create_layouts(pipelines, gpu, bindless);
    pipelines->shadow =
        create_pipeline(gpu, pipelines->layout, MODULE(shadow_vert), VK_NULL_HANDLE);
    pipelines->lit = create_pipeline(gpu, pipelines->layout, MODULE(lit_vert),
                                     bindless ? MODULE(lit_bindless_frag) : MODULE(lit_frag));
}

void pipelines_finish(const struct pipelines *pipelines, const struct gpu *gpu)
{
    vkDestroyPipeline(gpu->device, pipelines->lit, NULL);
    vkDestroyPipeline(gpu->device, pipelines->shadow, NULL);
    vkDestroyDescriptorUpdateTemplate(gpu->device, pipelines->push_template, NULL);
    vkDestroyPipelineLayout(gpu->device, pipelines->layout, NULL);
    for (int i = 0; i < SET_COUNT; i++)
        vkDestroyDescriptorSetLayout(gpu->device, pipelines->set_layouts[i], NULL);
}

/* The Vulkan objects that the cases use. They last until the program ends. */
#pragma once

#include "common/resource.h"
#include "protocol.h"

struct material {
    VkDescriptorBufferInfo color;
    VkDescriptorImageInfo picture;
};

/* A way to give the shader its two descriptors. */
struct binding_path {
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkPipeline pipelines[PIPELINES];
    VkDescriptorUpdateTemplate template; /* takes a struct material */
};

struct scene {
    struct gpu gpu;
    struct image target;
    struct buffer pixels;
    struct buffer draws;
    VkBuffer draws_on_device;
    struct material materials[MATERIALS];
    VkShaderModule vertex, fragment;
    struct binding_path pushed, bound;
    VkDescriptorSet sets[PICTURES];
};

void scene_create(struct scene *scene);
/* Begins the command buffer, and rendering to the target. */
void scene_begin(const struct scene *scene, VkCommandBuffer commands);
/* Submits it, and waits. */
void scene_run(const struct scene *scene, VkCommandBuffer commands);
VkDescriptorSetLayout scene_set_layout(const struct scene *scene,
                                       VkDescriptorSetLayoutCreateFlags flags, uint32_t count,
                                       const VkDescriptorSetLayoutBinding *bindings);
VkDescriptorUpdateTemplate scene_template(const struct scene *scene,
                                          VkDescriptorSetLayout set_layout,
                                          VkPipelineLayout push_layout, uint32_t count,
                                          const VkDescriptorUpdateTemplateEntry *entries);
VkPipeline scene_pipeline(const struct scene *scene, VkPipelineLayout layout, VkPipelineCache cache,
                          VkShaderModule fragment, int32_t variant);

/* Has room for so many sets of the bound path. */
VkDescriptorPool scene_pool(const struct scene *scene, uint32_t set_count);
VkDescriptorSet scene_allocate(const struct scene *scene, VkDescriptorPool pool,
                               VkDescriptorSetLayout layout);

/* Descriptors, layouts and sets in few words. */
#pragma once

#include "support/resources.h"

#define VERTEX VK_SHADER_STAGE_VERTEX_BIT
#define FRAGMENT VK_SHADER_STAGE_FRAGMENT_BIT
#define COMPUTE VK_SHADER_STAGE_COMPUTE_BIT
#define ALL_STAGES VK_SHADER_STAGE_ALL

#define SAMPLER VK_DESCRIPTOR_TYPE_SAMPLER
#define COMBINED VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER
#define SAMPLED_IMAGE VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE
#define STORAGE_IMAGE VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
#define UNIFORM_TEXELS VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER
#define STORAGE_TEXELS VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER
#define UNIFORM_BUFFER VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER
#define STORAGE_BUFFER VK_DESCRIPTOR_TYPE_STORAGE_BUFFER
#define UNIFORM_DYNAMIC VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
#define STORAGE_DYNAMIC VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC
#define INPUT_ATTACHMENT VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT
#define INLINE_BLOCK VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK
#define MUTABLE VK_DESCRIPTOR_TYPE_MUTABLE_EXT

struct descriptor {
    VkDescriptorType type;
    union {
        VkDescriptorBufferInfo buffer;
        VkDescriptorImageInfo image;
        VkBufferView texels;
    };
};

struct descriptor uniform_buffer(struct buffer buffer);
struct descriptor storage_buffer(struct buffer buffer);
struct descriptor uniform_texels(struct buffer buffer, VkFormat format);
struct descriptor storage_texels(struct buffer buffer, VkFormat format);
struct descriptor combined(VkImageView view, VkSampler sampler);
struct descriptor sampled_image(VkImageView view);
struct descriptor storage_image(VkImageView view);
struct descriptor input_attachment(VkImageView view);
struct descriptor sampler_only(VkSampler sampler);

/* SET_LAYOUT(0, {binding, type, count, stages}, ...). Stages left out mean all. */
#define SET_LAYOUT(flags, ...)                                                                     \
    make_set_layout(flags, NULL, COUNTED(VkDescriptorSetLayoutBinding, __VA_ARGS__))
VkDescriptorSetLayout make_set_layout(VkDescriptorSetLayoutCreateFlags flags, const void *next,
                                      uint32_t count, const VkDescriptorSetLayoutBinding *bindings);

/* With 128 bytes of push constants for all stages. */
#define PIPELINE_LAYOUT(...) make_pipeline_layout(COUNTED(VkDescriptorSetLayout, __VA_ARGS__))
VkPipelineLayout make_pipeline_layout(uint32_t count, const VkDescriptorSetLayout *layouts);
#define PUSH_CONSTANTS(layout, type, ...)                                                          \
    vkCmdPushConstants(t.cmd, layout, ALL_STAGES, 0, sizeof((type[]){__VA_ARGS__}),                \
                       (type[]){__VA_ARGS__})

VkResult try_allocate_set(VkDescriptorPool pool, VkDescriptorSetLayout layout,
                          VkDescriptorSet *set);
/* From a pool of its own, with room for 256 descriptors of each type. */
VkDescriptorSet make_set(VkDescriptorSetLayout layout);

/* One write of consecutive descriptors, which have one type. */
#define WRITE(set, binding, element, ...)                                                          \
    write_descriptors(set, binding, element, COUNTED(struct descriptor, __VA_ARGS__))
void write_descriptors(VkDescriptorSet set, uint32_t binding, uint32_t element, uint32_t count,
                       const struct descriptor *descriptors);
VkWriteDescriptorSet describe_write(VkDescriptorSet set, uint32_t binding, uint32_t element,
                                    uint32_t count, const struct descriptor *descriptors);

/* Binds for graphics and for compute. */
void bind_set(VkPipelineLayout layout, uint32_t index, VkDescriptorSet set);

/* Binds a new set 0 that has the descriptors at bindings 0, 1, ..., and returns its layout. */
#define BIND(...) bind_descriptors(COUNTED(struct descriptor, __VA_ARGS__))
VkPipelineLayout bind_descriptors(uint32_t count, const struct descriptor *descriptors);

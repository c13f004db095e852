#include "support/test.h"

#define POOL_DESCRIPTORS 256

struct descriptor uniform_buffer(struct buffer buffer)
{
    return (struct descriptor){UNIFORM_BUFFER, .buffer = {buffer.handle, 0, VK_WHOLE_SIZE}};
}

struct descriptor storage_buffer(struct buffer buffer)
{
    return (struct descriptor){STORAGE_BUFFER, .buffer = {buffer.handle, 0, VK_WHOLE_SIZE}};
}

struct descriptor uniform_texels(struct buffer buffer, VkFormat format)
{
    return (struct descriptor){UNIFORM_TEXELS, .texels = make_buffer_view(buffer, format)};
}

struct descriptor storage_texels(struct buffer buffer, VkFormat format)
{
    return (struct descriptor){STORAGE_TEXELS, .texels = make_buffer_view(buffer, format)};
}

static struct descriptor image_descriptor(VkDescriptorType type, VkImageView view,
                                          VkSampler sampler)
{
    return (struct descriptor){type, .image = {sampler, view, VK_IMAGE_LAYOUT_GENERAL}};
}

struct descriptor combined(VkImageView view, VkSampler sampler)
{
    return image_descriptor(COMBINED, view, sampler);
}

struct descriptor sampled_image(VkImageView view)
{
    return image_descriptor(SAMPLED_IMAGE, view, VK_NULL_HANDLE);
}

struct descriptor storage_image(VkImageView view)
{
    return image_descriptor(STORAGE_IMAGE, view, VK_NULL_HANDLE);
}

struct descriptor input_attachment(VkImageView view)
{
    return image_descriptor(INPUT_ATTACHMENT, view, VK_NULL_HANDLE);
}

struct descriptor sampler_only(VkSampler sampler)
{
    return image_descriptor(SAMPLER, VK_NULL_HANDLE, sampler);
}

VkDescriptorSetLayout make_set_layout(VkDescriptorSetLayoutCreateFlags flags, const void *next,
                                      uint32_t count, const VkDescriptorSetLayoutBinding *bindings)
{
    VkDescriptorSetLayoutBinding *filled = scratch(count * sizeof(*filled));
    for (uint32_t i = 0; i < count; i++) {
        filled[i] = bindings[i];
        if (!filled[i].stageFlags)
            filled[i].stageFlags =
                filled[i].descriptorType == INPUT_ATTACHMENT ? FRAGMENT : ALL_STAGES;
    }
    return CREATE(DescriptorSetLayout, .pNext = next, .flags = flags, .bindingCount = count,
                  .pBindings = filled);
}

VkPipelineLayout make_pipeline_layout(uint32_t count, const VkDescriptorSetLayout *layouts)
{
    return CREATE(PipelineLayout, .setLayoutCount = count, .pSetLayouts = layouts,
                  .pushConstantRangeCount = 1,
                  .pPushConstantRanges = &(VkPushConstantRange){ALL_STAGES, 0, 128});
}

VkResult try_allocate_set(VkDescriptorPool pool, VkDescriptorSetLayout layout, VkDescriptorSet *set)
{
    return vkAllocateDescriptorSets(t.device,
                                    INFO(DescriptorSetAllocateInfo, .descriptorPool = pool,
                                         .descriptorSetCount = 1, .pSetLayouts = &layout),
                                    set);
}

VkDescriptorSet make_set(VkDescriptorSetLayout layout)
{
    VkDescriptorPoolSize sizes[INPUT_ATTACHMENT + 3] = {{INLINE_BLOCK, 4 * POOL_DESCRIPTORS},
                                                        {MUTABLE, POOL_DESCRIPTORS}};
    for (VkDescriptorType type = SAMPLER; type <= INPUT_ATTACHMENT; type++)
        sizes[2 + type] = (VkDescriptorPoolSize){type, POOL_DESCRIPTORS};
    VkDescriptorPool pool =
        CREATE(DescriptorPool,
               .pNext = INFO(DescriptorPoolInlineUniformBlockCreateInfo,
                             .maxInlineUniformBlockBindings = 16),
               .flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT, .maxSets = 1,
               .poolSizeCount = ARRAY_SIZE(sizes), .pPoolSizes = sizes);
    VkDescriptorSet set;
    VK_OK(try_allocate_set(pool, layout, &set));
    return set;
}

VkWriteDescriptorSet describe_write(VkDescriptorSet set, uint32_t binding, uint32_t element,
                                    uint32_t count, const struct descriptor *descriptors)
{
    VkDescriptorBufferInfo *buffers = scratch(count * sizeof(*buffers));
    VkDescriptorImageInfo *images = scratch(count * sizeof(*images));
    VkBufferView *views = scratch(count * sizeof(VkBufferView));
    for (uint32_t i = 0; i < count; i++) {
        buffers[i] = descriptors[i].buffer;
        images[i] = descriptors[i].image;
        views[i] = descriptors[i].texels;
    }
    /* The arrays that the type does not select are null, so that reading one is noticed. */
    VkDescriptorType type = descriptors->type;
    bool is_buffer = type >= UNIFORM_BUFFER && type <= STORAGE_DYNAMIC;
    bool is_texels = type == UNIFORM_TEXELS || type == STORAGE_TEXELS;
    return *INFO(WriteDescriptorSet, .dstSet = set, .dstBinding = binding,
                 .dstArrayElement = element, .descriptorCount = count, .descriptorType = type,
                 .pImageInfo = is_buffer || is_texels ? NULL : images,
                 .pBufferInfo = is_buffer ? buffers : NULL,
                 .pTexelBufferView = is_texels ? views : NULL);
}

void write_descriptors(VkDescriptorSet set, uint32_t binding, uint32_t element, uint32_t count,
                       const struct descriptor *descriptors)
{
    VkWriteDescriptorSet write = describe_write(set, binding, element, count, descriptors);
    vkUpdateDescriptorSets(t.device, 1, &write, 0, NULL);
}

void bind_set(VkPipelineLayout layout, uint32_t index, VkDescriptorSet set)
{
    vkCmdBindDescriptorSets(t.cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, index, 1, &set, 0,
                            NULL);
    vkCmdBindDescriptorSets(t.cmd, VK_PIPELINE_BIND_POINT_COMPUTE, layout, index, 1, &set, 0, NULL);
}

VkPipelineLayout bind_descriptors(uint32_t count, const struct descriptor *descriptors)
{
    VkDescriptorSetLayoutBinding *bindings = scratch(count * sizeof(*bindings));
    for (uint32_t i = 0; i < count; i++)
        bindings[i] = (VkDescriptorSetLayoutBinding){i, descriptors[i].type, 1};
    VkDescriptorSetLayout set_layout = make_set_layout(0, NULL, count, bindings);
    VkDescriptorSet set = make_set(set_layout);
    for (uint32_t i = 0; i < count; i++)
        write_descriptors(set, i, 0, 1, &descriptors[i]);
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    bind_set(layout, 0, set);
    return layout;
}

/* Short forms of the descriptor calls, declared in probe.h. */
#include "descriptor/probe.h"

const void *binding_flags(uint32_t count, const VkDescriptorBindingFlags *flags)
{
    VkDescriptorSetLayoutBindingFlagsCreateInfo *info = scratch(sizeof(*info));
    *info = *INFO(DescriptorSetLayoutBindingFlagsCreateInfo, .bindingCount = count,
                  .pBindingFlags = flags);
    return info;
}

VkDescriptorPool make_pool(VkDescriptorPoolCreateFlags flags, const void *next, uint32_t sets,
                           uint32_t count, const VkDescriptorPoolSize *sizes)
{
    return CREATE(DescriptorPool, .pNext = next, .flags = flags, .maxSets = sets,
                  .poolSizeCount = count, .pPoolSizes = sizes);
}

VkDescriptorSet allocate_set(VkDescriptorPool pool, VkDescriptorSetLayout layout)
{
    VkDescriptorSet set;
    VK_OK(try_allocate_set(pool, layout, &set));
    return set;
}

void free_set(VkDescriptorPool pool, VkDescriptorSet set)
{
    VK_OK(vkFreeDescriptorSets(t.device, pool, 1, &set));
}

void expect_refused_at(const char *file, int line, VkDescriptorPool pool,
                       VkDescriptorSetLayout layout, VkResult result)
{
    VkDescriptorSet set = (VkDescriptorSet)pool;
    expect_result_at(file, line, "the allocation", try_allocate_set(pool, layout, &set), result);
    expect_equal_at(file, line, "the set", (int64_t)set, 0);
}

void copy_descriptors(VkDescriptorSet from, uint32_t from_binding, uint32_t from_element,
                      VkDescriptorSet to, uint32_t to_binding, uint32_t to_element, uint32_t count)
{
    vkUpdateDescriptorSets(t.device, 0, NULL, 1,
                           INFO(CopyDescriptorSet, .srcSet = from, .srcBinding = from_binding,
                                .srcArrayElement = from_element, .dstSet = to,
                                .dstBinding = to_binding, .dstArrayElement = to_element,
                                .descriptorCount = count));
}

void write_inline(VkDescriptorSet set, uint32_t binding, uint32_t offset, uint32_t count,
                  const uint32_t *words)
{
    VkWriteDescriptorSet *write = INFO(
        WriteDescriptorSet,
        .pNext = INFO(WriteDescriptorSetInlineUniformBlock, .dataSize = 4 * count, .pData = words),
        .dstSet = set, .dstBinding = binding, .dstArrayElement = offset,
        .descriptorCount = 4 * count, .descriptorType = INLINE_BLOCK);
    vkUpdateDescriptorSets(t.device, 1, write, 0, NULL);
}

VkDescriptorUpdateTemplate make_set_template(VkDescriptorSetLayout layout, uint32_t count,
                                             const VkDescriptorUpdateTemplateEntry *entries)
{
    return CREATE(DescriptorUpdateTemplate, .descriptorUpdateEntryCount = count,
                  .pDescriptorUpdateEntries = entries, .descriptorSetLayout = layout);
}

VkDescriptorUpdateTemplate make_push_template(VkPipelineLayout layout,
                                              VkPipelineBindPoint bind_point, uint32_t set,
                                              uint32_t count,
                                              const VkDescriptorUpdateTemplateEntry *entries)
{
    return CREATE(DescriptorUpdateTemplate, .descriptorUpdateEntryCount = count,
                  .pDescriptorUpdateEntries = entries,
                  .templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS,
                  .pipelineBindPoint = bind_point, .pipelineLayout = layout, .set = set);
}

void push_template(VkDescriptorUpdateTemplate template, VkPipelineLayout layout, uint32_t set,
                   const void *data)
{
    vkCmdPushDescriptorSetWithTemplate2KHR(
        t.cmd, INFO(PushDescriptorSetWithTemplateInfo, .descriptorUpdateTemplate = template,
                    .layout = layout, .set = set, .pData = data));
}

void push_write(VkPipelineLayout layout, VkShaderStageFlags stages, uint32_t set,
                VkWriteDescriptorSet write)
{
    vkCmdPushDescriptorSet2KHR(t.cmd, INFO(PushDescriptorSetInfo, .stageFlags = stages,
                                           .layout = layout, .set = set, .descriptorWriteCount = 1,
                                           .pDescriptorWrites = &write));
}

/* Pools, sets, and updates of them. */
#include "vk/descriptor_set.h"

#include "descriptor/pool.h"

VkResult vkongl_CreateDescriptorPool(VkDevice device_handle, const VkDescriptorPoolCreateInfo *info,
                                     const VkAllocationCallbacks *allocator,
                                     VkDescriptorPool *handle)
{
    struct device *device = device_from_handle(device_handle);
    uint64_t count = descriptor_pool_info_update_after_bind_count(info);
    uint32_t limit = device->physical->properties.maxUpdateAfterBindDescriptorsInAllPools;

    struct descriptor_pool *pool = NULL;
    VkResult result;
    if (atomic_fetch_add(&device->update_after_bind_descriptors, count) + count > limit && count)
        result = FAIL(VK_ERROR_FRAGMENTATION,
                      "the pools are past maxUpdateAfterBindDescriptorsInAllPools (%u)", limit);
    else
        result = descriptor_pool_create(info, device_allocator(device, allocator), &pool);

    if (result == VK_SUCCESS)
        *handle = descriptor_pool_to_handle(pool);
    else
        device->update_after_bind_descriptors -= count;
    return result;
}

static void forget_sets(struct device *device, const struct descriptor_pool *pool)
{
    if (!device->has_private_data)
        return;
    for (struct descriptor_set *set = descriptor_pool_live_sets(pool); set; set = set->next)
        object_forget(device, (uintptr_t)set);
}

void vkongl_DestroyDescriptorPool(VkDevice device_handle, VkDescriptorPool handle,
                                  const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct descriptor_pool *pool = descriptor_pool_from_handle(handle);
    if (!pool)
        return;
    device->update_after_bind_descriptors -= descriptor_pool_update_after_bind_count(pool);
    forget_sets(device, pool);
    object_forget(device, (uint64_t)handle);
    descriptor_pool_destroy(pool);
}

VkResult vkongl_ResetDescriptorPool(VkDevice device, VkDescriptorPool handle,
                                    VkDescriptorPoolResetFlags flags)
{
    forget_sets(device_from_handle(device), descriptor_pool_from_handle(handle));
    descriptor_pool_reset(descriptor_pool_from_handle(handle));
    return VK_SUCCESS;
}

/* Last first, which gives the pool its end back where the sets were allocated together. */
VkResult vkongl_FreeDescriptorSets(VkDevice device, VkDescriptorPool pool, uint32_t count,
                                   const VkDescriptorSet *handles)
{
    while (count--) {
        if (!handles[count])
            continue;
        object_forget(device_from_handle(device), (uint64_t)handles[count]);
        descriptor_pool_free(descriptor_pool_from_handle(pool),
                             descriptor_set_from_handle(handles[count]));
    }
    return VK_SUCCESS;
}

VkResult vkongl_AllocateDescriptorSets(VkDevice device, const VkDescriptorSetAllocateInfo *info,
                                       VkDescriptorSet *handles)
{
    const VkDescriptorSetVariableDescriptorCountAllocateInfo *variable =
        FIND_CHAINED(info->pNext, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO);
    for (uint32_t i = 0; i < info->descriptorSetCount; i++) {
        struct descriptor_set *set;
        VkResult result = descriptor_pool_allocate(
            descriptor_pool_from_handle(info->descriptorPool),
            set_layout_from_handle(info->pSetLayouts[i]),
            variable && variable->descriptorSetCount ? variable->pDescriptorCounts[i] : 0, &set);
        if (UNLIKELY(result != VK_SUCCESS)) {
            vkongl_FreeDescriptorSets(device, info->descriptorPool, i, handles);
            memset((void *)handles, 0, info->descriptorSetCount * sizeof(VkDescriptorSet));
            return result;
        }
        handles[i] = descriptor_set_to_handle(set);
    }
    return VK_SUCCESS;
}

/* The first write, if there is one, is known not to be a lone one. */
NOINLINE static void update_sets(uint32_t write_count, const VkWriteDescriptorSet *writes,
                                 uint32_t copy_count, const VkCopyDescriptorSet *copies)
{
    for (uint32_t i = 0; i < write_count; i++) {
        struct descriptor_set *set = descriptor_set_from_handle(writes[i].dstSet);
        if (!i || !descriptor_set_write_lone(set, &writes[i]))
            descriptor_set_write(set, &writes[i]);
    }
    for (uint32_t i = 0; i < copy_count; i++)
        descriptor_set_copy(descriptor_set_from_handle(copies[i].dstSet),
                            descriptor_set_from_handle(copies[i].srcSet), &copies[i]);
}

/* The usual call needs no other function, and so saves no registers. */
void vkongl_UpdateDescriptorSets(VkDevice device, uint32_t write_count,
                                 const VkWriteDescriptorSet *writes, uint32_t copy_count,
                                 const VkCopyDescriptorSet *copies)
{
    while (write_count &&
           descriptor_set_write_lone(descriptor_set_from_handle(writes->dstSet), writes)) {
        write_count--;
        writes++;
    }
    if (write_count || copy_count)
        update_sets(write_count, writes, copy_count, copies);
}

VkResult vkongl_CreateDescriptorUpdateTemplate(VkDevice device,
                                               const VkDescriptorUpdateTemplateCreateInfo *info,
                                               const VkAllocationCallbacks *allocator,
                                               VkDescriptorUpdateTemplate *handle)
{
    struct set_layout *layout =
        info->templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
            ? pipeline_layout_from_handle(info->pipelineLayout)->sets[info->set]
            : set_layout_from_handle(info->descriptorSetLayout);
    struct update_template *template =
        object_create(device_from_handle(device), allocator, update_template_size(info, layout));
    if (!template)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    update_template_compile(template, info, layout);
    *handle = update_template_to_handle(template);
    return VK_SUCCESS;
}

void vkongl_DestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate handle,
                                            const VkAllocationCallbacks *allocator)
{
    struct update_template *template = update_template_from_handle(handle);
    if (template)
        set_layout_unref(template->per_stage_layout, 1);
    object_destroy(device_from_handle(device), allocator, template);
}

void vkongl_UpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet set,
                                            VkDescriptorUpdateTemplate template, const void *data)
{
    update_template_apply(update_template_from_handle(template), descriptor_set_from_handle(set),
                          data);
}

/* Set layouts and pipeline layouts. */
#include "vk/descriptor_set.h"

#include "gl/resource/sampler.h"

static void keep_conversions(struct device *device, const struct set_binding *binding)
{
    for (uint32_t i = 0; binding->immutable_samplers && i < binding->count; i++) {
        const struct gl_sampler *sampler =
            handle_table_find(device->handles, HANDLE_SAMPLER, binding->immutable_samplers[i]);
        if (sampler)
            set_binding_conversions(binding)[i] = sampler->conversion;
    }
}

VkResult vkongl_CreateDescriptorSetLayout(VkDevice device,
                                          const VkDescriptorSetLayoutCreateInfo *info,
                                          const VkAllocationCallbacks *allocator,
                                          VkDescriptorSetLayout *handle)
{
    struct set_layout *layout;
    VkResult result = set_layout_create(info, &device_from_handle(device)->allocator, &layout);
    if (result != VK_SUCCESS)
        return result;
    for (uint32_t i = 0; i < layout->binding_count; i++)
        keep_conversions(device_from_handle(device), &layout->bindings[i]);
    *handle = set_layout_to_handle(layout);
    return VK_SUCCESS;
}

void vkongl_DestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout handle,
                                       const VkAllocationCallbacks *allocator)
{
    object_forget(device_from_handle(device), (uint64_t)handle);
    set_layout_unref(set_layout_from_handle(handle), 1);
}

/* A mutable descriptor has no dynamic offset and no room for inline bytes. */
#define IMMUTABLE_KINDS                                                                            \
    (BIT(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC) |                                              \
     BIT(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) | BIT(KIND_INLINE_BLOCK) | BIT(KIND_MUTABLE))

static bool is_binding_supported(const struct properties *properties,
                                 const VkDescriptorSetLayoutCreateInfo *info, uint32_t index)
{
    const VkDescriptorSetLayoutBinding *binding = &info->pBindings[index];
    if (binding->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK)
        return binding->descriptorCount <= properties->maxInlineUniformBlockSize;
    if (binding->descriptorType == VK_DESCRIPTOR_TYPE_MUTABLE_EXT)
        return !(mutable_type_mask(info->pNext, index) & IMMUTABLE_KINDS);
    return binding->descriptorType <= VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
}

void vkongl_GetDescriptorSetLayoutSupport(VkDevice device,
                                          const VkDescriptorSetLayoutCreateInfo *info,
                                          VkDescriptorSetLayoutSupport *support)
{
    const struct properties *properties = &device_from_handle(device)->physical->properties;
    uint64_t limit = (info->flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT)
                         ? properties->maxPushDescriptors
                         : properties->maxPerSetDescriptors;
    /* No shader reads a host-only set, so only its size bounds it. */
    if (info->flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_HOST_ONLY_POOL_BIT_EXT)
        limit = MAX(limit, 1u << 20);

    const VkDescriptorSetLayoutBinding *variable = NULL;
    uint64_t fixed_count = 0, variable_count = 0;
    bool supported = true;
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        const VkDescriptorSetLayoutBinding *binding = &info->pBindings[i];
        uint32_t count = binding->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK
                             ? MIN(binding->descriptorCount, 1)
                             : binding->descriptorCount;
        supported &= is_binding_supported(properties, info, i);
        if (set_layout_binding_flags(info, i) &
            VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) {
            variable = binding;
            variable_count = MAX(count, 1);
        } else {
            fixed_count += count;
        }
    }
    support->supported = supported && fixed_count + variable_count <= limit;

    VkDescriptorSetVariableDescriptorCountLayoutSupport *room =
        FIND_CHAINED(support->pNext, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT);
    if (!room)
        return;
    if (!variable || fixed_count >= limit)
        room->maxVariableDescriptorCount = 0;
    else if (variable->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK)
        room->maxVariableDescriptorCount = properties->maxInlineUniformBlockSize;
    else
        room->maxVariableDescriptorCount = (uint32_t)(limit - fixed_count);
}

VkResult vkongl_CreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo *info,
                                     const VkAllocationCallbacks *allocator,
                                     VkPipelineLayout *handle)
{
    if (info->setLayoutCount > MAX_SETS)
        return FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                    "a pipeline layout has %u sets; maxBoundDescriptorSets is %u",
                    info->setLayoutCount, MAX_SETS);
    struct pipeline_layout *layout =
        object_create(device_from_handle(device), allocator, sizeof(*layout));
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    layout->set_count = info->setLayoutCount;
    for (uint32_t set = 0; set < info->setLayoutCount; set++) {
        if (info->pSetLayouts[set])
            layout->sets[set] = set_layout_ref(set_layout_from_handle(info->pSetLayouts[set]));
    }
    *handle = pipeline_layout_to_handle(layout);
    return VK_SUCCESS;
}

void vkongl_DestroyPipelineLayout(VkDevice device, VkPipelineLayout handle,
                                  const VkAllocationCallbacks *allocator)
{
    struct pipeline_layout *layout = pipeline_layout_from_handle(handle);
    for (uint32_t set = 0; layout && set < layout->set_count; set++)
        set_layout_unref(layout->sets[set], 1);
    object_destroy(device_from_handle(device), allocator, layout);
}

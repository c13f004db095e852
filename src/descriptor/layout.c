#include "descriptor/layout.h"

#include <stdlib.h>

#include "util/chain.h"
#include "util/log.h"

VkDescriptorBindingFlags set_layout_binding_flags(const VkDescriptorSetLayoutCreateInfo *info,
                                                  uint32_t index)
{
    const VkDescriptorSetLayoutBindingFlagsCreateInfo *flags =
        FIND_CHAINED(info->pNext, DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO);
    return flags && index < flags->bindingCount ? flags->pBindingFlags[index] : 0;
}

uint32_t mutable_type_mask(const void *chain, uint32_t index)
{
    const VkMutableDescriptorTypeCreateInfoEXT *lists =
        FIND_CHAINED(chain, MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT);
    if (!lists || index >= lists->mutableDescriptorTypeListCount)
        return ANY_MUTABLE_TYPE;

    const VkMutableDescriptorTypeListEXT *list = &lists->pMutableDescriptorTypeLists[index];
    uint32_t mask = 0;
    for (uint32_t i = 0; i < list->descriptorTypeCount; i++)
        mask |= BIT(descriptor_kind_of(list->pDescriptorTypes[i]));
    return mask ? mask : ANY_MUTABLE_TYPE;
}

/* For other types the pointer is to be ignored, and may be garbage. */
static bool has_immutable_samplers(const VkDescriptorSetLayoutBinding *binding)
{
    return (binding->descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
            binding->descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) &&
           binding->pImmutableSamplers;
}

static int compare_keys(uint64_t left, uint64_t right)
{
    return (left > right) - (left < right);
}

static int by_number(const void *left, const void *right)
{
    const struct set_binding *a = left, *b = right;
    return compare_keys((uint64_t)a->number << 32 | a->stages,
                        (uint64_t)b->number << 32 | b->stages);
}

/* Until the offsets are known, offset_bytes holds the group that a binding is stored in. */
static int by_group(const void *left, const void *right)
{
    const struct set_binding *a = left, *b = right;
    return compare_keys((uint64_t)a->offset_bytes << 32 | a->number,
                        (uint64_t)b->offset_bytes << 32 | b->number);
}

/* Inline bytes and descriptors are stored apart, so that a set's size depends only on how many of
 * each it has. Within each, a per-stage layout keeps each stage's bindings together. The group of
 * the variable binding comes last. */
static uint32_t storage_group(const struct set_binding *binding, bool per_stage,
                              const struct set_binding *variable)
{
    const struct set_binding *last = variable ? variable : &(struct set_binding){0};
    uint32_t group = per_stage ? (binding->stages & 0xff) : 0;
    group |= (uint32_t)(per_stage && binding->stages == last->stages) << 8;
    group |= (uint32_t)(descriptor_stride(binding->type) == descriptor_stride(last->type)) << 9;
    return group;
}

static void place_bindings(struct set_layout *layout, const struct set_binding *variable)
{
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        struct set_binding *binding = &layout->bindings[i];
        binding->offset_bytes = storage_group(binding, layout->per_stage, variable);
    }
    qsort(layout->bindings, layout->binding_count, sizeof(struct set_binding), by_group);

    uint32_t offset = 0;
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        struct set_binding *binding = &layout->bindings[i];
        uint32_t stride = descriptor_stride(binding->type);
        if (i && stride != descriptor_stride(binding[-1].type))
            offset = (uint32_t)align_up(offset, sizeof(uint64_t));
        binding->offset_bytes = offset;
        offset += binding->count * stride;
    }
    qsort(layout->bindings, layout->binding_count, sizeof(struct set_binding), by_number);
    layout->size_bytes = offset;
}

static void count_bindings(struct set_layout *layout, const struct set_binding *variable)
{
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        struct set_binding *binding = &layout->bindings[i];
        enum descriptor_kind kind = descriptor_kind_of(binding->type);
        layout->kinds |= BIT(kind);
        if (variable && !by_number(binding, variable)) {
            layout->variable = binding;
            layout->size_bytes = binding->offset_bytes;
        } else {
            layout->counts[kind] += binding->count;
        }
        if (!layout->per_stage && binding->number == i)
            layout->direct_count = i + 1;
        binding->dynamic_index = layout->dynamic_count;
        if (descriptor_is_dynamic(binding->type))
            layout->dynamic_count += binding->count;
    }
}

VkResult set_layout_create(const VkDescriptorSetLayoutCreateInfo *info,
                           const VkAllocationCallbacks *allocator, struct set_layout **created)
{
    uint64_t sampler_count = 0;
    uint64_t data_bytes = 0;
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        const VkDescriptorSetLayoutBinding *given = &info->pBindings[i];
        data_bytes += (uint64_t)given->descriptorCount * descriptor_stride(given->descriptorType);
        sampler_count += has_immutable_samplers(given) ? given->descriptorCount : 0;
    }
    if (data_bytes > INT32_MAX)
        return FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a descriptor set layout is larger than 2 GiB");

    size_t samplers_offset =
        align_up(sizeof(struct set_layout) + info->bindingCount * sizeof(struct set_binding), 8);
    struct set_layout *layout = host_zalloc(
        allocator, samplers_offset + sampler_count * IMMUTABLE_SAMPLER_WORDS * sizeof(uint64_t),
        VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!layout)
        return OUT_OF_HOST_MEMORY();
    layout->references = 1;
    layout->allocator = allocator;
    layout->per_stage = info->flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_PER_STAGE_BIT_NV;

    uint64_t *samplers = (uint64_t *)((char *)layout + samplers_offset);
    struct set_binding variable = {0};
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        const VkDescriptorSetLayoutBinding *given = &info->pBindings[i];
        if (!given->descriptorCount)
            continue;
        struct set_binding *binding = &layout->bindings[layout->binding_count++];
        *binding = (struct set_binding){
            .number = given->binding,
            .type = given->descriptorType,
            .stages = given->stageFlags,
            .count = given->descriptorCount,
        };
        if (given->descriptorType == VK_DESCRIPTOR_TYPE_MUTABLE_EXT)
            binding->mutable_types = mutable_type_mask(info->pNext, i);
        if (has_immutable_samplers(given)) {
            binding->immutable_samplers = samplers;
            for (uint32_t element = 0; element < given->descriptorCount; element++)
                samplers[element] = (uint64_t)given->pImmutableSamplers[element];
            samplers += given->descriptorCount * IMMUTABLE_SAMPLER_WORDS;
        }
        if (set_layout_binding_flags(info, i) & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT)
            variable = *binding;
    }

    place_bindings(layout, variable.count ? &variable : NULL);
    count_bindings(layout, variable.count ? &variable : NULL);
    *created = layout;
    return VK_SUCCESS;
}

void set_layout_unref(struct set_layout *layout, uint32_t count)
{
    if (layout && atomic_fetch_sub(&layout->references, count) == count)
        host_free(layout->allocator, layout);
}

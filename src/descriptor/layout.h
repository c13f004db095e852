/* Set layouts and pipeline layouts. */
#pragma once

#include "descriptor/descriptor.h"

/* The allocator has to last as long as the device, because the layout may outlive its handle. */
VkResult set_layout_create(const VkDescriptorSetLayoutCreateInfo *info,
                           const VkAllocationCallbacks *allocator, struct set_layout **layout);

static inline struct set_layout *set_layout_ref(struct set_layout *layout)
{
    atomic_fetch_add_explicit(&layout->references, 1, memory_order_relaxed);
    return layout;
}

void set_layout_unref(struct set_layout *layout, uint32_t count);

/* The flags of info->pBindings[index]. */
VkDescriptorBindingFlags set_layout_binding_flags(const VkDescriptorSetLayoutCreateInfo *info,
                                                  uint32_t index);

/* Entry `index` of a chained VkMutableDescriptorTypeCreateInfoEXT as a bit for each type. Without
 * one, every type. */
uint32_t mutable_type_mask(const void *chain, uint32_t index);

#define ANY_MUTABLE_TYPE UINT32_MAX

struct pipeline_layout {
    uint32_t set_count;
    struct set_layout *sets[MAX_SETS];
};

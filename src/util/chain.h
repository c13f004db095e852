/* Walking Vulkan's pNext chains. */
#pragma once

#include <stddef.h>
#include <vulkan/vulkan_core.h>

#define FOR_EACH_CHAINED(item, first)                                                              \
    for (VkBaseOutStructure * (item) = (VkBaseOutStructure *)(first); (item);                      \
         (item) = (item)->pNext)

static inline void *chain_find(const void *first, VkStructureType type)
{
    FOR_EACH_CHAINED (item, first) {
        if (item->sType == type)
            return item;
    }
    return NULL;
}

#define FIND_CHAINED(first, type) chain_find(first, VK_STRUCTURE_TYPE_##type)

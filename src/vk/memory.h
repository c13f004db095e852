/* Device memory and buffers. */
#pragma once

#include "gl/resource/memory.h"
#include "vk/device.h"

struct device_memory {
    struct gl_memory *gl;
    uint32_t heap;
};

DEFINE_HANDLE(device_memory, VkDeviceMemory)

static inline struct gl_buffer *buffer_from_handle(struct device *device, VkBuffer handle)
{
    return handle_table_find(device->handles, HANDLE_BUFFER, (uint64_t)handle);
}

/* Fills the structure and its chain. Nothing prefers a dedicated allocation. */
void memory_requirements_fill(VkMemoryRequirements2 *requirements, uint64_t size,
                              uint64_t alignment, uint32_t memory_types);

/* Hands one bind's result to its VkBindMemoryStatus, and keeps the first failure in *overall. */
void memory_bind_report(const void *chain, VkResult result, VkResult *overall);

VkExternalMemoryProperties memory_external_properties(VkExternalMemoryHandleTypeFlagBits type);

/* Host memory through the program's allocation callbacks. */
#pragma once

#include <stddef.h>
#include <vulkan/vulkan_core.h>

extern const VkAllocationCallbacks system_allocator;

void *host_alloc(const VkAllocationCallbacks *allocator, size_t size_bytes,
                 VkSystemAllocationScope scope);
void *host_zalloc(const VkAllocationCallbacks *allocator, size_t size_bytes,
                  VkSystemAllocationScope scope);
void host_free(const VkAllocationCallbacks *allocator, void *memory);

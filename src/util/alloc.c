#include "util/alloc.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

static void *system_alloc(void *user, size_t size_bytes, size_t alignment,
                          VkSystemAllocationScope scope)
{
    return malloc(size_bytes);
}

static void system_free(void *user, void *memory)
{
    free(memory);
}

const VkAllocationCallbacks system_allocator = {
    .pfnAllocation = system_alloc,
    .pfnFree = system_free,
};

void *host_alloc(const VkAllocationCallbacks *allocator, size_t size_bytes,
                 VkSystemAllocationScope scope)
{
    /* An empty request must not look like a failure. */
    return allocator->pfnAllocation(allocator->pUserData, size_bytes ? size_bytes : 1,
                                    alignof(max_align_t), scope);
}

void *host_zalloc(const VkAllocationCallbacks *allocator, size_t size_bytes,
                  VkSystemAllocationScope scope)
{
    void *memory = host_alloc(allocator, size_bytes, scope);
    return memory ? memset(memory, 0, size_bytes) : NULL;
}

void host_free(const VkAllocationCallbacks *allocator, void *memory)
{
    if (memory)
        allocator->pfnFree(allocator->pUserData, memory);
}

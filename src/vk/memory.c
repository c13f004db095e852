#include "vk/memory.h"

#include <inttypes.h>

void memory_requirements_fill(VkMemoryRequirements2 *requirements, uint64_t size,
                              uint64_t alignment, uint32_t memory_types)
{
    requirements->memoryRequirements = (VkMemoryRequirements){size, alignment, memory_types};
    VkMemoryDedicatedRequirements *dedicated =
        FIND_CHAINED(requirements->pNext, MEMORY_DEDICATED_REQUIREMENTS);
    if (dedicated)
        dedicated->prefersDedicatedAllocation = dedicated->requiresDedicatedAllocation = VK_FALSE;
}

void memory_bind_report(const void *chain, VkResult result, VkResult *overall)
{
    const VkBindMemoryStatus *status = FIND_CHAINED(chain, BIND_MEMORY_STATUS);
    if (status)
        *status->pResult = result;
    if (*overall == VK_SUCCESS)
        *overall = result;
}

VkExternalMemoryProperties memory_external_properties(VkExternalMemoryHandleTypeFlagBits type)
{
    const bool is_host = type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    return (VkExternalMemoryProperties){
        .externalMemoryFeatures = is_host ? VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT : 0,
        .compatibleHandleTypes = type,
    };
}

VkResult vkongl_GetMemoryHostPointerPropertiesEXT(VkDevice device,
                                                  VkExternalMemoryHandleTypeFlagBits type,
                                                  const void *pointer,
                                                  VkMemoryHostPointerPropertiesEXT *properties)
{
    if (!memory_external_properties(type).externalMemoryFeatures)
        return FAIL(VK_ERROR_INVALID_EXTERNAL_HANDLE, "only host allocations can be imported");
    properties->memoryTypeBits =
        device_from_handle(device)->physical->memory.allowed[CONTENT_HOST_POINTERS];
    return VK_SUCCESS;
}

/* GL sees nothing yet: memory that only ever holds images needs no buffer. */
VkResult vkongl_AllocateMemory(VkDevice device_handle, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *handle)
{
    struct device *device = device_from_handle(device_handle);
    struct memory_types *types = &device->physical->memory;
    const VkPhysicalDeviceMemoryProperties *properties = &types->properties;
    const uint32_t type = MIN(info->memoryTypeIndex, properties->memoryTypeCount - 1);
    const uint32_t heap = properties->memoryTypes[type].heapIndex;
    uint64_t size = info->allocationSize;
    if (size > MAX_ALLOCATION_BYTES)
        return FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                    "%" PRIu64 " bytes are past maxMemoryAllocationSize", size);

    struct device_memory *memory = object_create(device, allocator, sizeof(*memory));
    if (!memory)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    memory->heap = heap;
    VkResult result = VK_SUCCESS;
    uint64_t used_bytes = atomic_fetch_add(&types->used_bytes[heap], size);
    uint64_t heap_bytes = properties->memoryHeaps[heap].size;
    if (used_bytes + size > heap_bytes)
        result = FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                      "memory heap %u has no room for %" PRIu64 " bytes: %" PRIu64 " of %" PRIu64
                      " are used",
                      heap, size, used_bytes, heap_bytes);
    else if (!(memory->gl = gl_memory_create(size, types->kinds[type])))
        result = OUT_OF_HOST_MEMORY();

    if (result != VK_SUCCESS) {
        atomic_fetch_sub(&types->used_bytes[heap], size);
        object_destroy(device, allocator, memory);
        return result;
    }
    const VkImportMemoryHostPointerInfoEXT *import =
        FIND_CHAINED(info->pNext, IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
    if (import && import->handleType)
        memory->gl->imported = import->pHostPointer;
    *handle = device_memory_to_handle(memory);
    return VK_SUCCESS;
}

static VkResult do_nothing(struct gl_context *context, void *argument)
{
    return VK_SUCCESS;
}

void vkongl_FreeMemory(VkDevice device_handle, VkDeviceMemory handle,
                       const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct device_memory *memory = device_memory_from_handle(handle);
    if (!memory)
        return;
    atomic_fetch_sub(&device->physical->memory.used_bytes[memory->heap], memory->gl->size);
    const bool is_imported = memory->gl->imported;
    gl_memory_destroy(device->gl, memory->gl);
    /* The program may free its pages next. */
    if (is_imported)
        gl_device_call(device->gl, do_nothing, NULL);
    object_destroy(device, allocator, memory);
}

VkResult vkongl_MapMemory2(VkDevice device, const VkMemoryMapInfo *info, void **pointer)
{
    struct gl_memory *memory = device_memory_from_handle(info->memory)->gl;
    if (!memory->host_visible)
        return FAIL(VK_ERROR_MEMORY_MAP_FAILED, "that memory type is not host visible");
    VkResult result = gl_memory_make_storage(device_from_handle(device)->gl, memory);
    *pointer = result == VK_SUCCESS ? (char *)memory->map + info->offset : NULL;
    return result == VK_ERROR_DEVICE_LOST ? VK_ERROR_MEMORY_MAP_FAILED : result;
}

VkResult vkongl_MapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
                          VkDeviceSize size, VkMemoryMapFlags flags, void **pointer)
{
    const VkMemoryMapInfo info = {.flags = flags, .memory = memory, .offset = offset, .size = size};
    return vkongl_MapMemory2(device, &info, pointer);
}

/* A mapping lasts as long as its memory and is always coherent, so these have nothing to do. */

VkResult vkongl_UnmapMemory2(VkDevice device, const VkMemoryUnmapInfo *info)
{
    return VK_SUCCESS;
}

void vkongl_UnmapMemory(VkDevice device, VkDeviceMemory memory)
{
}

VkResult vkongl_FlushMappedMemoryRanges(VkDevice device, uint32_t count,
                                        const VkMappedMemoryRange *ranges)
{
    return VK_SUCCESS;
}

VkResult vkongl_InvalidateMappedMemoryRanges(VkDevice device, uint32_t count,
                                             const VkMappedMemoryRange *ranges)
{
    return VK_SUCCESS;
}

void vkongl_GetDeviceMemoryCommitment(VkDevice device, VkDeviceMemory handle, VkDeviceSize *size)
{
    *size = device_memory_from_handle(handle)->gl->size;
}

void vkongl_GetDeviceGroupPeerMemoryFeatures(VkDevice device, uint32_t heap, uint32_t local_device,
                                             uint32_t remote_device,
                                             VkPeerMemoryFeatureFlags *features)
{
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

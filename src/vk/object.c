#include "vk/object.h"

#include <stdlib.h>

#include "vk/device.h"

void *object_create(struct device *device, const VkAllocationCallbacks *allocator,
                    size_t size_bytes)
{
    void *object = host_zalloc(device_allocator(device, allocator), size_bytes,
                               VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    return object ? object : FAIL(NULL, "out of host memory for an object");
}

void object_destroy(struct device *device, const VkAllocationCallbacks *allocator, void *object)
{
    object_forget(device, (uintptr_t)object);
    host_free(device_allocator(device, allocator), object);
}

struct out_array out_array_begin(void *items, uint32_t *count, size_t item_bytes)
{
    struct out_array array = {items, count, items ? *count : UINT32_MAX, item_bytes, VK_SUCCESS};
    *count = 0;
    return array;
}

void *out_array_next(struct out_array *array)
{
    if (*array->count == array->capacity) {
        array->result = VK_INCOMPLETE;
        return NULL;
    }
    uint32_t index = (*array->count)++;
    return array->items ? array->items + index * array->item_bytes : NULL;
}

VkResult object_publish(struct device *device, enum handle_kind kind, void *object,
                        uint64_t *handle)
{
    *handle = handle_table_add(device->handles, kind, object);
    if (*handle)
        return VK_SUCCESS;
    free(object);
    return OUT_OF_HOST_MEMORY();
}

/* What every Vulkan object shares: its handle, its allocator, and the end of its private data. */
#pragma once

#include "util/alloc.h"
#include "util/chain.h"
#include "util/handle_table.h"
#include "util/log.h"
#include "vk/entry_points.h"

struct device;

/* Defines name_from_handle() and name_to_handle() for an object whose handle is its address. */
#define DEFINE_HANDLE(name, Handle)                                                                \
    struct name;                                                                                   \
    static inline struct name *name##_from_handle(Handle handle)                                   \
    {                                                                                              \
        return (struct name *)(uintptr_t)handle;                                                   \
    }                                                                                              \
    static inline Handle name##_to_handle(struct name *object)                                     \
    {                                                                                              \
        return (Handle)(uintptr_t)object;                                                          \
    }

/* Zeroed memory from the given allocator, or else from the device's. Logs a failure. */
void *object_create(struct device *device, const VkAllocationCallbacks *allocator,
                    size_t size_bytes);

/* Takes NULL too. */
void object_destroy(struct device *device, const VkAllocationCallbacks *allocator, void *object);

/* Gives an object from malloc a handle that descriptors can hold. Frees it on failure. */
VkResult object_publish(struct device *device, enum handle_kind kind, void *object,
                        uint64_t *handle);

/* For an object that does not end through object_destroy(): drops its private data. */
void object_forget(struct device *device, uint64_t handle);

/* Vulkan's two-call way of listing things. */
struct out_array {
    char *items;
    uint32_t *count;
    uint32_t capacity;
    size_t item_bytes;
    VkResult result; /* VK_INCOMPLETE once an item has not fitted */
};

struct out_array out_array_begin(void *items, uint32_t *count, size_t item_bytes);

/* Returns where to put the next item, or NULL if it is only counted or does not fit. */
void *out_array_next(struct out_array *array);

#define OUT_ARRAY(items, count) out_array_begin(items, count, sizeof(*(items)))

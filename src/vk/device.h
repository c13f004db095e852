#pragma once

#include "gl/replay/queue.h"
#include "util/map.h"
#include "vk/physical_device.h"

struct queue {
    VK_LOADER_DATA loader_data;
    struct device *device;
};

struct device {
    VK_LOADER_DATA loader_data;
    VkAllocationCallbacks allocator;
    struct physical_device *physical;
    struct gl_device *gl;
    struct handle_table *handles;
    struct queue queue;
    bool extensions[EXTENSION_COUNT];
    struct features enabled;
    char gl_extensions[GLEXT_COUNT * 48]; /* as the translator takes them */

    _Atomic uint64_t update_after_bind_descriptors;
    atomic_bool warned_of_detours;

    pthread_mutex_t private_lock;
    struct private_slot *private_slots;
    atomic_bool has_private_data;
};

DEFINE_HANDLE(device, VkDevice)
DEFINE_HANDLE(queue, VkQueue)

static inline const VkAllocationCallbacks *device_allocator(const struct device *device,
                                                            const VkAllocationCallbacks *given)
{
    return given ? given : &device->allocator;
}

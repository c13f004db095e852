#pragma once

#include <pthread.h>
#include <vulkan/vk_icd.h>

#include "util/settings.h"
#include "vk/object.h"
#include "vk/tables.h"

struct instance {
    VK_LOADER_DATA loader_data;
    VkAllocationCallbacks allocator;
    struct settings settings;
    uint32_t api_version;
    bool extensions[EXTENSION_COUNT];

    pthread_mutex_t probe_lock;
    bool probed;
    struct physical_device *physical; /* NULL where there is no usable GL */
};

DEFINE_HANDLE(instance, VkInstance)

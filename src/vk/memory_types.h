/* The heaps and memory types on offer, and which of them each resource may lie in. */
#pragma once

#include "gl/resource/memory.h"

#define MAX_MEMORY_HEAPS 3

enum memory_content {
    CONTENT_BUFFERS,
    CONTENT_LINEAR_IMAGES,
    CONTENT_OPTIMAL_IMAGES,
    CONTENT_HOST_POINTERS,
    CONTENT_COUNT,
};

struct memory_types {
    VkPhysicalDeviceMemoryProperties properties;
    enum memory_kind kinds[VK_MAX_MEMORY_TYPES];
    uint32_t allowed[CONTENT_COUNT]; /* a bit for each type */
    _Atomic uint64_t used_bytes[MAX_MEMORY_HEAPS];
};

void memory_types_init(struct memory_types *types, const struct gl_caps *caps);

#pragma once

#include "gl/host/caps.h"
#include "vk/instance.h"
#include "vk/memory_types.h"

#define MAX_ALLOCATION_BYTES (UINT64_C(0x7fff0000))

struct physical_device {
    VK_LOADER_DATA loader_data;
    struct instance *instance;
    struct gl_caps caps;
    bool bindless; /* GL has handles, and the settings allow them */
    bool claims_descriptor_indexing;
    bool extensions[EXTENSION_COUNT];
    struct features features;     /* every feature structure's members, flat */
    struct properties properties; /* likewise; the 1.0 limits are properties.limits */
    struct memory_types memory;
};

DEFINE_HANDLE(physical_device, VkPhysicalDevice)

/* Probes GL and works out what to offer. Logs one line and fails if there is no usable GL. */
bool physical_device_init(struct physical_device *physical, const struct settings *settings,
                          enum gl_platform platform);

/* Each of these calls withheld() for what GL cannot carry, unless that is NULL. */
typedef void (*withheld_function)(const char *name, const char *missing);
void physical_device_choose_offers(struct physical_device *physical, withheld_function withheld);
void physical_device_fill_properties(struct physical_device *physical,
                                     const struct settings *settings);

/* The shapes of the tables that generate_tables.py makes from vk.xml. */
#pragma once

#include <vulkan/vulkan_core.h>

#include "util/macros.h"

struct extension_info {
    VkExtensionProperties properties;
    bool on_device;
};

enum command_level {
    LEVEL_GLOBAL,
    LEVEL_INSTANCE,
    LEVEL_PHYSICAL_DEVICE,
    LEVEL_DEVICE,
};

/* An alias has a row of its own, with the function of the name that it stands for. */
struct command_info {
    const char *name;
    PFN_vkVoidFunction function;
    enum command_level level;
    uint32_t core_version; /* 0 if only extensions bring this name */
    uint8_t extension_count;
    uint8_t extensions[4];
};

/* Stands for VkPhysicalDeviceFeatures and VkPhysicalDeviceProperties, which have no sType. */
#define CORE_STRUCTURE VK_STRUCTURE_TYPE_MAX_ENUM

/* Where a member of a Vulkan structure lives in the flat struct features or struct properties. */
struct member_info {
    const char *name;
    VkStructureType structure;
    uint16_t offset;
    uint16_t flat_offset;
    uint16_t end;
};

struct member_table {
    const struct member_info *members;
    size_t count;
};

/* A feature that a core version requires, whatever else is offered. */
struct required_feature {
    const char *name;
    uint32_t minor;
    uint16_t flat_offset;
};

extern const struct required_feature required_features[];
extern const size_t required_feature_count;
extern const struct extension_info extension_table[];
extern const struct command_info command_table[]; /* sorted by name */
extern const size_t command_count;
extern const struct member_table features_table;
extern const struct member_table properties_table;

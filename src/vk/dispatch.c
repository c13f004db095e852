#include "vk/dispatch.h"

#include <stdlib.h>
#include <string.h>

#include "vk/device.h"

static bool is_offered(uint32_t extension, bool on_device, const bool *offered)
{
    return extension_table[extension].on_device == on_device && (!offered || offered[extension]);
}

VkResult extensions_list(bool on_device, const bool *offered, uint32_t *count,
                         VkExtensionProperties *properties)
{
    struct out_array list = OUT_ARRAY(properties, count);
    for (uint32_t extension = 0; extension < EXTENSION_COUNT; extension++) {
        VkExtensionProperties *item =
            is_offered(extension, on_device, offered) ? out_array_next(&list) : NULL;
        if (item)
            *item = extension_table[extension].properties;
    }
    return list.result;
}

VkResult extensions_enable(bool on_device, const bool *offered, uint32_t count,
                           const char *const *names, bool enabled[EXTENSION_COUNT])
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t extension = 0;
        while (extension < EXTENSION_COUNT &&
               strcmp(names[i], extension_table[extension].properties.extensionName) != 0)
            extension++;
        if (extension == EXTENSION_COUNT || !is_offered(extension, on_device, offered))
            return FAIL(VK_ERROR_EXTENSION_NOT_PRESENT, "the extension %.128s is not offered",
                        names[i]);
        enabled[extension] = true;
    }
    return VK_SUCCESS;
}

void members_fill(const struct member_table *table, const void *flat, VkStructureType type,
                  void *structure)
{
    for (const struct member_info *member = table->members; member < table->members + table->count;
         member++) {
        if (member->structure == type)
            memcpy((char *)structure + member->offset, (const char *)flat + member->flat_offset,
                   member->end - member->offset);
    }
}

static int compare_name(const void *name, const void *command)
{
    return strcmp(name, ((const struct command_info *)command)->name);
}

static const struct command_info *find_command(const char *name)
{
    return name ? bsearch(name, command_table, command_count, sizeof(*command_table), compare_name)
                : NULL;
}

/* The loader has already kept back what the program may not have. */
PFN_vkVoidFunction vkongl_GetInstanceProcAddr(VkInstance instance, const char *name)
{
    const struct command_info *command = find_command(name);
    bool available =
        command && (instance || command->level == LEVEL_GLOBAL ||
                    command->function == (PFN_vkVoidFunction)vkongl_GetInstanceProcAddr);
    return available ? command->function : NULL;
}

PFN_vkVoidFunction vkongl_GetDeviceProcAddr(VkDevice handle, const char *name)
{
    const struct device *device = device_from_handle(handle);
    const struct command_info *command = find_command(name);
    if (!device || !command || command->level != LEVEL_DEVICE)
        return NULL;

    const struct instance *instance = device->physical->instance;
    bool available = command->core_version &&
                     command->core_version <=
                         MIN(instance->api_version, device->physical->properties.apiVersion);
    for (uint32_t i = 0; i < command->extension_count; i++)
        available |= device->extensions[command->extensions[i]] ||
                     instance->extensions[command->extensions[i]];
    return available ? command->function : NULL;
}

/* ---- The only exported symbols ---- */

#define EXPORTED __attribute__((visibility("default")))

/* From 3 on, the driver makes its own surfaces; 5 is the last that changes anything for us. */
#define OLDEST_LOADER_INTERFACE 3
#define NEWEST_LOADER_INTERFACE 5

EXPORTED VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version);
EXPORTED PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name);
EXPORTED PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name);

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version)
{
    if (*version < OLDEST_LOADER_INTERFACE)
        return FAIL(VK_ERROR_INCOMPATIBLE_DRIVER, "the Vulkan loader is too old");
    *version = MIN(*version, NEWEST_LOADER_INTERFACE);
    return VK_SUCCESS;
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name)
{
    return vkongl_GetInstanceProcAddr(instance, name);
}

PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name)
{
    const struct command_info *command = find_command(name);
    return command && command->level == LEVEL_PHYSICAL_DEVICE ? command->function : NULL;
}

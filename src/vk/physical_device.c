#include "vk/physical_device.h"

#include "gl/host/probe.h"
#include "gl/host/profile.h"
#include "vk/dispatch.h"
#include "vk/memory.h"

#define COMPLETE_MINOR_VERSION 2

bool physical_device_init(struct physical_device *physical, const struct settings *settings,
                          enum gl_platform platform)
{
    if (!gl_caps_probe(&physical->caps, platform))
        return false;
    set_loader_magic_value(physical);
    gl_caps_impose_profile(&physical->caps, settings->gl_profile);
    gl_caps_apply_quirks(&physical->caps, settings);

    /* Making a handle's index the same in every lane takes ARB_shader_ballot. */
    physical->bindless = GL_HAS(&physical->caps, ARB_bindless_texture) &&
                         GL_HAS(&physical->caps, ARB_shader_ballot) &&
                         settings->bindless != BINDLESS_NEVER;
    if (settings->bindless == BINDLESS_ALWAYS && !physical->bindless)
        log_message(LOG_WARNING, "VKONGL_BINDLESS=always: this GL has no bindless textures");
    if (settings->minor_version > COMPLETE_MINOR_VERSION)
        log_message(LOG_WARNING,
                    "reporting Vulkan 1.%u as VKONGL_API_VERSION asks; some features that it "
                    "requires are missing, and read false",
                    settings->minor_version);
    const VkConformanceVersion *claimed = &settings->conformance_version;
    if (claimed->major || claimed->minor || claimed->subminor || claimed->patch)
        log_message(LOG_WARNING,
                    "reporting the conformance version %u.%u.%u.%u as VKONGL_CONFORMANCE_VERSION "
                    "asks; vkongl is not certified",
                    claimed->major, claimed->minor, claimed->subminor, claimed->patch);

    physical_device_choose_offers(physical, NULL);
    memory_types_init(&physical->memory, &physical->caps);
    physical_device_fill_properties(physical, settings);
    return true;
}

VkResult vkongl_EnumerateDeviceExtensionProperties(VkPhysicalDevice handle, const char *layer,
                                                   uint32_t *count,
                                                   VkExtensionProperties *properties)
{
    if (layer)
        return VK_ERROR_LAYER_NOT_PRESENT;
    return extensions_list(true, physical_device_from_handle(handle)->extensions, count,
                           properties);
}

void vkongl_GetPhysicalDeviceFeatures(VkPhysicalDevice handle, VkPhysicalDeviceFeatures *features)
{
    members_fill(&features_table, &physical_device_from_handle(handle)->features, CORE_STRUCTURE,
                 features);
}

void vkongl_GetPhysicalDeviceFeatures2(VkPhysicalDevice handle, VkPhysicalDeviceFeatures2 *features)
{
    vkongl_GetPhysicalDeviceFeatures(handle, &features->features);
    FOR_EACH_CHAINED (item, features->pNext)
        members_fill(&features_table, &physical_device_from_handle(handle)->features, item->sType,
                     item);
}

void vkongl_GetPhysicalDeviceProperties(VkPhysicalDevice handle,
                                        VkPhysicalDeviceProperties *properties)
{
    members_fill(&properties_table, &physical_device_from_handle(handle)->properties,
                 CORE_STRUCTURE, properties);
}

void vkongl_GetPhysicalDeviceProperties2(VkPhysicalDevice handle,
                                         VkPhysicalDeviceProperties2 *properties)
{
    vkongl_GetPhysicalDeviceProperties(handle, &properties->properties);
    FOR_EACH_CHAINED (item, properties->pNext)
        members_fill(&properties_table, &physical_device_from_handle(handle)->properties,
                     item->sType, item);
}

void vkongl_GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice handle, uint32_t *count,
                                                   VkQueueFamilyProperties *families)
{
    const struct physical_device *physical = physical_device_from_handle(handle);
    struct out_array list = OUT_ARRAY(families, count);
    VkQueueFamilyProperties *family = out_array_next(&list);
    if (family)
        *family = (VkQueueFamilyProperties){
            .queueFlags = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
            .queueCount = 1,
            .timestampValidBits = physical->properties.limits.timestampComputeAndGraphics
                                      ? (uint32_t)physical->caps.limits.timestamp_bits
                                      : 0,
            .minImageTransferGranularity = {1, 1, 1},
        };
}

void vkongl_GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice handle, uint32_t *count,
                                                    VkQueueFamilyProperties2 *families)
{
    vkongl_GetPhysicalDeviceQueueFamilyProperties(
        handle, count, families ? &families->queueFamilyProperties : NULL);
}

void vkongl_GetPhysicalDeviceExternalBufferProperties(
    VkPhysicalDevice handle, const VkPhysicalDeviceExternalBufferInfo *info,
    VkExternalBufferProperties *properties)
{
    properties->externalMemoryProperties = memory_external_properties(info->handleType);
    if (info->flags)
        properties->externalMemoryProperties.externalMemoryFeatures = 0;
}

/* No kind of external fence or semaphore is offered. */

void vkongl_GetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice handle,
                                                     const VkPhysicalDeviceExternalFenceInfo *info,
                                                     VkExternalFenceProperties *properties)
{
    *properties =
        (VkExternalFenceProperties){.sType = properties->sType, .pNext = properties->pNext};
}

void vkongl_GetPhysicalDeviceExternalSemaphoreProperties(
    VkPhysicalDevice handle, const VkPhysicalDeviceExternalSemaphoreInfo *info,
    VkExternalSemaphoreProperties *properties)
{
    *properties =
        (VkExternalSemaphoreProperties){.sType = properties->sType, .pNext = properties->pNext};
}

VkResult vkongl_GetPhysicalDeviceToolProperties(VkPhysicalDevice handle, uint32_t *count,
                                                VkPhysicalDeviceToolProperties *tools)
{
    *count = 0;
    return VK_SUCCESS;
}

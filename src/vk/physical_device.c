#include "vk/physical_device.h"

#include <unistd.h>

#include "gl/host/probe.h"
#include "gl/host/profile.h"
#include "vk/dispatch.h"

#define COMPLETE_MINOR_VERSION 2

/* For a GL that does not tell: what the smallest of the cards that we aim at have. */
#define ASSUMED_VIDEO_MEMORY_BYTES (UINT64_C(512) << 20)

static void describe_memory(struct physical_device *physical)
{
    const struct gl_caps *caps = &physical->caps;
    const VkMemoryPropertyFlags host = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                       VK_MEMORY_PROPERTY_HOST_COHERENT_BIT |
                                       VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    uint64_t host_bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t video_bytes = caps->video_memory_bytes;
    if (!video_bytes)
        video_bytes = caps->software ? host_bytes : MAX(ASSUMED_VIDEO_MEMORY_BYTES, host_bytes / 8);

    /* A software GL has one kind of memory, unless a profile makes it stand in for a card. */
    bool unified = caps->software && caps->profile == PROFILE_NATIVE;
    physical->memory = (VkPhysicalDeviceMemoryProperties){
        .memoryTypeCount = 2,
        .memoryTypes = {{VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0},
                        {host | (unified ? VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT : 0), !unified}},
        .memoryHeapCount = unified ? 1 : 2,
        .memoryHeaps = {{video_bytes, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT},
                        {unified ? 0 : host_bytes / 2, 0}},
    };
}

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
    describe_memory(physical);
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

void vkongl_GetPhysicalDeviceMemoryProperties(VkPhysicalDevice handle,
                                              VkPhysicalDeviceMemoryProperties *properties)
{
    *properties = physical_device_from_handle(handle)->memory;
}

void vkongl_GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice handle,
                                               VkPhysicalDeviceMemoryProperties2 *properties)
{
    vkongl_GetPhysicalDeviceMemoryProperties(handle, &properties->memoryProperties);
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

/* No kind of external handle is offered. */

void vkongl_GetPhysicalDeviceExternalBufferProperties(
    VkPhysicalDevice handle, const VkPhysicalDeviceExternalBufferInfo *info,
    VkExternalBufferProperties *properties)
{
    properties->externalMemoryProperties =
        (VkExternalMemoryProperties){.compatibleHandleTypes = info->handleType};
}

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

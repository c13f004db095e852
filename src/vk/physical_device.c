#include "vk/physical_device.h"

#include "gl/host/probe.h"
#include "gl/host/profile.h"
#include "vk/dispatch.h"
#include "vk/memory.h"
#include "vk/version.h"

static void choose_version(struct physical_device *physical, const struct settings *settings)
{
    const uint32_t complete = physical_device_minor_version(physical, NULL);
    const uint32_t minor =
        settings->minor_version == VERSION_AUTO ? complete : settings->minor_version;
    physical->properties.apiVersion = VK_MAKE_API_VERSION(0, 1, minor, VK_HEADER_VERSION);
    if (minor > complete)
        log_message(LOG_WARNING,
                    "reporting Vulkan 1.%u as VKONGL_API_VERSION asks; this GL lacks some of what "
                    "it requires, which vkongl-run --info lists",
                    minor);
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
    physical->claims_descriptor_indexing = settings->claims_descriptor_indexing;
    if (settings->claims_descriptor_indexing)
        log_message(LOG_WARNING,
                    "reporting descriptorIndexing as VKONGL_DESCRIPTOR_INDEXING asks; a pipeline "
                    "with a long array that push constants do not index may fail");
    if (settings->bindless == BINDLESS_ALWAYS && !physical->bindless)
        log_message(LOG_WARNING, "VKONGL_BINDLESS=always: this GL has no bindless textures");
    const VkConformanceVersion *claimed = &settings->conformance_version;
    if (claimed->major || claimed->minor || claimed->subminor || claimed->patch)
        log_message(LOG_WARNING,
                    "reporting the conformance version %u.%u.%u.%u as VKONGL_CONFORMANCE_VERSION "
                    "asks; vkongl is not certified",
                    claimed->major, claimed->minor, claimed->subminor, claimed->patch);

    physical_device_choose_offers(physical, NULL);
    memory_types_init(&physical->memory, &physical->caps);
    physical_device_fill_properties(physical, settings);
    choose_version(physical, settings);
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

/* GL has no layouts, so a host copy takes each that the core versions have. */
static void list_layouts(uint32_t *count, VkImageLayout *layouts)
{
    static const VkImageLayout all[] = {
        VK_IMAGE_LAYOUT_GENERAL,
        VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
        VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
        VK_IMAGE_LAYOUT_PREINITIALIZED,
        VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
        VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
        VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
    };
    *count = layouts ? MIN(*count, (uint32_t)ARRAY_SIZE(all)) : ARRAY_SIZE(all);
    for (uint32_t i = 0; layouts && i < *count; i++)
        layouts[i] = all[i];
}

void vkongl_GetPhysicalDeviceProperties2(VkPhysicalDevice handle,
                                         VkPhysicalDeviceProperties2 *properties)
{
    vkongl_GetPhysicalDeviceProperties(handle, &properties->properties);
    FOR_EACH_CHAINED (item, properties->pNext)
        members_fill(&properties_table, &physical_device_from_handle(handle)->properties,
                     item->sType, item);

    VkPhysicalDeviceHostImageCopyProperties *copies =
        FIND_CHAINED(properties->pNext, PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES);
    VkPhysicalDeviceVulkan14Properties *core =
        FIND_CHAINED(properties->pNext, PHYSICAL_DEVICE_VULKAN_1_4_PROPERTIES);
    if (copies) {
        list_layouts(&copies->copySrcLayoutCount, copies->pCopySrcLayouts);
        list_layouts(&copies->copyDstLayoutCount, copies->pCopyDstLayouts);
    }
    if (core) {
        list_layouts(&core->copySrcLayoutCount, core->pCopySrcLayouts);
        list_layouts(&core->copyDstLayoutCount, core->pCopyDstLayouts);
    }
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
    VkQueueFamilyGlobalPriorityProperties *priorities =
        families && *count ? FIND_CHAINED(families->pNext, QUEUE_FAMILY_GLOBAL_PRIORITY_PROPERTIES)
                           : NULL;
    if (priorities) {
        priorities->priorityCount = 1;
        priorities->priorities[0] = VK_QUEUE_GLOBAL_PRIORITY_MEDIUM;
    }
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

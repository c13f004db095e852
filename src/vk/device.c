#include "vk/device.h"

#include <stdio.h>
#include <string.h>

#include "gl/device.h"
#include "vk/dispatch.h"

static VkResult enable_features(struct device *device, VkStructureType type, const void *structure)
{
    for (size_t i = 0; structure && i < features_table.count; i++) {
        const struct member_info *member = &features_table.members[i];
        if (member->structure != type ||
            !*(const VkBool32 *)((const char *)structure + member->offset))
            continue;
        if (!*(const VkBool32 *)((const char *)&device->physical->features + member->flat_offset))
            return FAIL(VK_ERROR_FEATURE_NOT_PRESENT, "the feature %s is not offered",
                        member->name);
        *(VkBool32 *)((char *)&device->enabled + member->flat_offset) = VK_TRUE;
    }
    return VK_SUCCESS;
}

/* A program that has not asked which priorities there are gives only a hint. */
static VkResult check_priority(const struct device *device, const VkDeviceCreateInfo *info)
{
    const VkDeviceQueueGlobalPriorityCreateInfo *asked =
        info->queueCreateInfoCount
            ? FIND_CHAINED(info->pQueueCreateInfos->pNext, DEVICE_QUEUE_GLOBAL_PRIORITY_CREATE_INFO)
            : NULL;
    if (asked && asked->globalPriority != VK_QUEUE_GLOBAL_PRIORITY_MEDIUM &&
        device->enabled.globalPriorityQuery)
        return FAIL(VK_ERROR_INITIALIZATION_FAILED,
                    "the queue has only the medium global priority");
    return VK_SUCCESS;
}

static VkResult enable_requested(struct device *device, const VkDeviceCreateInfo *info)
{
    const VkPhysicalDeviceFeatures2 *core = FIND_CHAINED(info->pNext, PHYSICAL_DEVICE_FEATURES_2);
    VkResult result =
        extensions_enable(true, device->physical->extensions, info->enabledExtensionCount,
                          info->ppEnabledExtensionNames, device->extensions);
    if (result == VK_SUCCESS)
        result = enable_features(device, CORE_STRUCTURE,
                                 core ? &core->features : info->pEnabledFeatures);
    FOR_EACH_CHAINED (item, info->pNext) {
        if (result == VK_SUCCESS)
            result = enable_features(device, item->sType, item);
    }
    return result == VK_SUCCESS ? check_priority(device, info) : result;
}

static void list_gl_extensions(struct device *device)
{
    char *list = device->gl_extensions;
    size_t used = (size_t)snprintf(list, sizeof(device->gl_extensions), " ");
    for (uint32_t extension = 0; extension < GLEXT_COUNT; extension++) {
        if (device->physical->caps.extensions[extension])
            used += (size_t)snprintf(list + used, sizeof(device->gl_extensions) - used, "%s ",
                                     gl_extension_name(extension));
    }
}

VkResult vkongl_CreateDevice(VkPhysicalDevice physical_handle, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *handle)
{
    struct physical_device *physical = physical_device_from_handle(physical_handle);
    allocator = allocator ? allocator : &physical->instance->allocator;
    struct device *device =
        host_zalloc(allocator, sizeof(*device), VK_SYSTEM_ALLOCATION_SCOPE_DEVICE);
    if (!device)
        return OUT_OF_HOST_MEMORY();
    device->physical = physical;

    VkResult result = enable_requested(device, info);
    const struct gl_device_options options = {
        .debug = physical->instance->settings.debug,
        .uses_handles = physical->bindless,
        .robust_access = device->enabled.robustBufferAccess || device->enabled.robustImageAccess ||
                         device->enabled.robustImageAccess2 || device->enabled.pipelineRobustness ||
                         device->enabled.bufferDeviceAddress,
    };
    if (result == VK_SUCCESS)
        result = gl_device_create(&physical->caps, &options, &device->gl);
    if (result != VK_SUCCESS) {
        host_free(allocator, device);
        return result;
    }

    set_loader_magic_value(device);
    set_loader_magic_value(&device->queue);
    device->allocator = *allocator;
    device->handles = gl_device_handles(device->gl);
    device->queue.device = device;
    pthread_mutex_init(&device->private_lock, NULL);
    list_gl_extensions(device);
    *handle = device_to_handle(device);
    return VK_SUCCESS;
}

void vkongl_DestroyDevice(VkDevice handle, const VkAllocationCallbacks *unused)
{
    struct device *device = device_from_handle(handle);
    if (!device)
        return;
    gl_device_destroy(device->gl);
    pthread_mutex_destroy(&device->private_lock);
    VkAllocationCallbacks allocator = device->allocator;
    host_free(&allocator, device);
}

void vkongl_GetDeviceQueue2(VkDevice handle, const VkDeviceQueueInfo2 *info, VkQueue *queue)
{
    bool exists = !info->flags && !info->queueFamilyIndex && !info->queueIndex;
    *queue = exists ? queue_to_handle(&device_from_handle(handle)->queue) : VK_NULL_HANDLE;
}

void vkongl_GetDeviceQueue(VkDevice handle, uint32_t family, uint32_t index, VkQueue *queue)
{
    vkongl_GetDeviceQueue2(
        handle, &(VkDeviceQueueInfo2){.queueFamilyIndex = family, .queueIndex = index}, queue);
}

VkResult vkongl_DeviceWaitIdle(VkDevice handle)
{
    return gl_queue_wait_idle(device_from_handle(handle)->gl);
}

#include "vk/swapchain.h"

#include "vk/image.h"
#include "vk/sync.h"

VkResult vkongl_CreateSwapchainKHR(VkDevice device_handle, const VkSwapchainCreateInfoKHR *info,
                                   const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    struct device *device = device_from_handle(device_handle);
    /* The old one is retired even if this call fails. That also frees the window for a new EGL
     * surface. */
    if (info->oldSwapchain)
        wsi_swapchain_retire(swapchain_from_handle(info->oldSwapchain)->wsi);

    struct swapchain *swapchain = object_create(device, allocator, sizeof(*swapchain));
    if (!swapchain)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkResult result =
        wsi_swapchain_create(device->gl, wsi_surface_from_handle(info->surface), info,
                             device->physical->instance->settings.debug, &swapchain->wsi);
    if (result == VK_SUCCESS)
        *handle = swapchain_to_handle(swapchain);
    else
        object_destroy(device, allocator, swapchain);
    return result;
}

void vkongl_DestroySwapchainKHR(VkDevice device_handle, VkSwapchainKHR handle,
                                const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct swapchain *swapchain = swapchain_from_handle(handle);
    if (!swapchain)
        return;
    for (uint32_t i = 0; i < swapchain->wsi->image_count; i++)
        object_forget(device, (uintptr_t)swapchain_image(handle, i));
    wsi_swapchain_destroy(swapchain->wsi);
    object_destroy(device, allocator, swapchain);
}

VkResult vkongl_GetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR handle, uint32_t *count,
                                      VkImage *images)
{
    struct out_array array = out_array_begin((void *)images, count, sizeof(VkImage));
    for (uint32_t i = 0; i < swapchain_from_handle(handle)->wsi->image_count; i++) {
        VkImage *image = (VkImage *)out_array_next(&array);
        if (image)
            *image = gl_image_to_handle(swapchain_image(handle, i));
    }
    return array.result;
}

VkResult vkongl_AcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR *info,
                                     uint32_t *index)
{
    VkResult result =
        wsi_swapchain_acquire(swapchain_from_handle(info->swapchain)->wsi, info->timeout, index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)
        fence_signal_at(device_from_handle(device), info->fence, FENCE_SIGNALED);
    return result;
}

VkResult vkongl_AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout_ns,
                                    VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    const VkAcquireNextImageInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR,
        .swapchain = swapchain,
        .timeout = timeout_ns,
        .semaphore = semaphore,
        .fence = fence,
        .deviceMask = 1,
    };
    return vkongl_AcquireNextImage2KHR(device, &info, index);
}

/* The specification's order for a call that presents to several swapchains. */
static int severity(VkResult result)
{
    switch (result) {
    case VK_SUCCESS:
        return 0;
    case VK_SUBOPTIMAL_KHR:
        return 1;
    case VK_ERROR_OUT_OF_DATE_KHR:
        return 2;
    case VK_ERROR_SURFACE_LOST_KHR:
        return 3;
    default:
        return 4;
    }
}

static VkResult present_one(struct device *device, const VkPresentInfoKHR *info, uint32_t i)
{
    const VkPresentIdKHR *ids = FIND_CHAINED(info->pNext, PRESENT_ID_KHR);
    const VkPresentRegionsKHR *regions = FIND_CHAINED(info->pNext, PRESENT_REGIONS_KHR);
    const VkSwapchainPresentModeInfoEXT *modes =
        FIND_CHAINED(info->pNext, SWAPCHAIN_PRESENT_MODE_INFO_EXT);
    const VkSwapchainPresentFenceInfoEXT *fences =
        FIND_CHAINED(info->pNext, SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
    const struct wsi_present_info present = {
        .index = info->pImageIndices[i],
        .id = ids && ids->pPresentIds ? ids->pPresentIds[i] : 0,
        .region = regions && regions->pRegions ? &regions->pRegions[i] : NULL,
        .mode = modes ? &modes->pPresentModes[i] : NULL,
    };
    uint64_t serial = FENCE_UNSUBMITTED;
    VkResult result =
        wsi_swapchain_present(swapchain_from_handle(info->pSwapchains[i])->wsi, &present, &serial);
    /* By then the semaphores are free, and destroying the swapchain waits for the rest. */
    if (fences)
        fence_signal_at(device, fences->pFences[i], serial);
    return result;
}

/* The wait semaphores are binary, so the queue's order already satisfies them. */
VkResult vkongl_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    VkResult worst = VK_SUCCESS;
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        VkResult result = present_one(queue_from_handle(queue)->device, info, i);
        if (info->pResults)
            info->pResults[i] = result;
        if (severity(result) > severity(worst))
            worst = result;
    }
    return worst;
}

VkResult vkongl_WaitForPresentKHR(VkDevice device, VkSwapchainKHR handle, uint64_t id,
                                  uint64_t timeout_ns)
{
    return wsi_swapchain_wait(swapchain_from_handle(handle)->wsi, id, timeout_ns);
}

VkResult vkongl_ReleaseSwapchainImagesEXT(VkDevice device,
                                          const VkReleaseSwapchainImagesInfoEXT *info)
{
    for (uint32_t i = 0; i < info->imageIndexCount; i++)
        wsi_swapchain_release(swapchain_from_handle(info->swapchain)->wsi, info->pImageIndices[i]);
    return VK_SUCCESS;
}

VkResult
vkongl_GetDeviceGroupPresentCapabilitiesKHR(VkDevice device,
                                            VkDeviceGroupPresentCapabilitiesKHR *capabilities)
{
    for (size_t i = 0; i < VK_MAX_DEVICE_GROUP_SIZE; i++)
        capabilities->presentMask[i] = i == 0;
    capabilities->modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

VkResult vkongl_GetDeviceGroupSurfacePresentModesKHR(VkDevice device, VkSurfaceKHR surface,
                                                     VkDeviceGroupPresentModeFlagsKHR *modes)
{
    *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

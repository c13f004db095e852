/* Surfaces and swapchains. */
#pragma once

#include "vk/device.h"
#include "wsi/swapchain.h"

struct swapchain {
    struct wsi_swapchain *wsi;
};

DEFINE_HANDLE(wsi_surface, VkSurfaceKHR)
DEFINE_HANDLE(swapchain, VkSwapchainKHR)

static inline struct gl_image *swapchain_image(VkSwapchainKHR handle, uint32_t index)
{
    return swapchain_from_handle(handle)->wsi->images[index].frame.image;
}

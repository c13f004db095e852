/* Making surfaces, and asking what they can do. */
#include "vk/swapchain.h"

#ifdef VK_USE_PLATFORM_XLIB_KHR
#include <X11/Xlib-xcb.h>
#endif

static const VkSurfaceFormatKHR surface_formats[] = {
    {VK_FORMAT_B8G8R8A8_SRGB, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
    {VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
    {VK_FORMAT_R8G8B8A8_SRGB, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
    {VK_FORMAT_R8G8B8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
};

static const struct {
    VkPresentModeKHR mode;
    bool tears;
} present_modes[] = {
    {VK_PRESENT_MODE_FIFO_KHR, false},
    {VK_PRESENT_MODE_MAILBOX_KHR, false},
    {VK_PRESENT_MODE_IMMEDIATE_KHR, true},
    {VK_PRESENT_MODE_FIFO_RELAXED_KHR, true},
};

static const VkAllocationCallbacks *surface_allocator(VkInstance instance,
                                                      const VkAllocationCallbacks *given)
{
    return given ? given : &instance_from_handle(instance)->allocator;
}

static VkResult create_surface(VkInstance instance, struct wsi_window window,
                               const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    struct wsi_surface *surface = host_zalloc(surface_allocator(instance, allocator),
                                              sizeof(*surface), VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!surface)
        return OUT_OF_HOST_MEMORY();
    surface->window = window;
    *handle = wsi_surface_to_handle(surface);
    return VK_SUCCESS;
}

void vkongl_DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR handle,
                              const VkAllocationCallbacks *allocator)
{
    struct wsi_surface *surface = wsi_surface_from_handle(handle);
    /* The swapchain should have gone first, but other drivers forgive that. */
    if (surface && surface->swapchain)
        wsi_swapchain_orphan(surface->swapchain);
    host_free(surface_allocator(instance, allocator), surface);
}

VkResult vkongl_CreateHeadlessSurfaceEXT(VkInstance instance,
                                         const VkHeadlessSurfaceCreateInfoEXT *info,
                                         const VkAllocationCallbacks *allocator,
                                         VkSurfaceKHR *handle)
{
    return create_surface(instance, (struct wsi_window){.system = &headless_system}, allocator,
                          handle);
}

#ifdef VK_USE_PLATFORM_XCB_KHR

VkResult vkongl_CreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR *info,
                                    const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    struct wsi_window window = {&x11_system, info->connection, info->window};
    return create_surface(instance, window, allocator, handle);
}

VkResult vkongl_CreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR *info,
                                     const VkAllocationCallbacks *allocator, VkSurfaceKHR *handle)
{
    struct wsi_window window = {&x11_system, XGetXCBConnection(info->dpy), info->window};
    return create_surface(instance, window, allocator, handle);
}

VkBool32 vkongl_GetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice physical,
                                                           uint32_t queue_family,
                                                           xcb_connection_t *connection,
                                                           xcb_visualid_t visual)
{
    return x11_visual_is_presentable(connection, visual);
}

VkBool32 vkongl_GetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice physical,
                                                            uint32_t queue_family, Display *display,
                                                            VisualID visual)
{
    return x11_visual_is_presentable(XGetXCBConnection(display), visual);
}

#endif

#ifdef VK_USE_PLATFORM_WAYLAND_KHR

VkResult vkongl_CreateWaylandSurfaceKHR(VkInstance instance,
                                        const VkWaylandSurfaceCreateInfoKHR *info,
                                        const VkAllocationCallbacks *allocator,
                                        VkSurfaceKHR *handle)
{
    struct wsi_window window = {&wayland_system, info->display, (uintptr_t)info->surface};
    return create_surface(instance, window, allocator, handle);
}

VkBool32 vkongl_GetPhysicalDeviceWaylandPresentationSupportKHR(VkPhysicalDevice physical,
                                                               uint32_t queue_family,
                                                               struct wl_display *display)
{
    return VK_TRUE;
}

#endif

static const struct wsi_window *window_of(VkSurfaceKHR handle)
{
    return &wsi_surface_from_handle(handle)->window;
}

VkResult vkongl_GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice physical, uint32_t queue_family,
                                                   VkSurfaceKHR surface, VkBool32 *supported)
{
    const struct wsi_window *window = window_of(surface);
    struct window_traits traits;
    VkResult result = window->system->get_traits(window, &traits);
    *supported = result == VK_SUCCESS && traits.presentable;
    return result;
}

static VkExtent2D largest_extent(VkPhysicalDevice handle)
{
    uint32_t size = physical_device_from_handle(handle)->properties.limits.maxImageDimension2D;
    return (VkExtent2D){size, size};
}

VkResult vkongl_GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice physical,
                                                        VkSurfaceKHR surface,
                                                        VkSurfaceCapabilitiesKHR *capabilities)
{
    const struct wsi_window *window = window_of(surface);
    struct window_traits traits;
    VkExtent2D extent;
    VkResult result = window->system->get_traits(window, &traits);
    if (result == VK_SUCCESS)
        result = wsi_window_get_extent(window, &extent);
    if (result != VK_SUCCESS)
        return result;

    const bool is_free = extent.width == ANY_EXTENT.width;
    *capabilities = (VkSurfaceCapabilitiesKHR){
        .minImageCount = MIN_SWAPCHAIN_IMAGES,
        .maxImageCount = MAX_SWAPCHAIN_IMAGES,
        .currentExtent = extent,
        .minImageExtent = is_free ? (VkExtent2D){1, 1} : extent,
        .maxImageExtent = is_free ? largest_extent(physical) : extent,
        .maxImageArrayLayers = 1,
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .supportedCompositeAlpha = traits.composite_alpha,
        .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                               VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                               VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                               VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
    };
    return VK_SUCCESS;
}

/* A swapchain can change between any of them. The list starts with `first`. */
static VkResult list_modes(VkSurfaceKHR surface, VkPresentModeKHR first, uint32_t *count,
                           VkPresentModeKHR *modes)
{
    struct out_array array = OUT_ARRAY(modes, count);
    VkPresentModeKHR *mode = out_array_next(&array);
    if (mode)
        *mode = first;
    for (size_t i = 0; i < ARRAY_SIZE(present_modes); i++) {
        if (present_modes[i].mode == first ||
            (present_modes[i].tears && !window_of(surface)->system->can_tear))
            continue;
        mode = out_array_next(&array);
        if (mode)
            *mode = present_modes[i].mode;
    }
    return array.result;
}

VkResult
vkongl_GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physical,
                                                const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                VkSurfaceCapabilities2KHR *capabilities)
{
    VkSurfaceCapabilitiesKHR *plain = &capabilities->surfaceCapabilities;
    VkResult result =
        vkongl_GetPhysicalDeviceSurfaceCapabilitiesKHR(physical, info->surface, plain);
    if (result != VK_SUCCESS)
        return result;

    const VkSurfacePresentModeEXT *mode = FIND_CHAINED(info->pNext, SURFACE_PRESENT_MODE_EXT);
    VkSurfacePresentModeCompatibilityEXT *compatible =
        FIND_CHAINED(capabilities->pNext, SURFACE_PRESENT_MODE_COMPATIBILITY_EXT);
    if (mode && compatible)
        list_modes(info->surface, mode->presentMode, &compatible->presentModeCount,
                   compatible->pPresentModes);
    VkSurfaceProtectedCapabilitiesKHR *protection =
        FIND_CHAINED(capabilities->pNext, SURFACE_PROTECTED_CAPABILITIES_KHR);
    if (protection)
        protection->supportsProtected = VK_FALSE;
    VkSurfacePresentScalingCapabilitiesEXT *scaling =
        FIND_CHAINED(capabilities->pNext, SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
    if (scaling)
        *scaling = (VkSurfacePresentScalingCapabilitiesEXT){
            .sType = scaling->sType,
            .pNext = scaling->pNext,
            .minScaledImageExtent = plain->minImageExtent,
            .maxScaledImageExtent = plain->maxImageExtent,
        };
    return VK_SUCCESS;
}

/* `offset` is where the format lies in each item. */
static VkResult list_formats(struct out_array array, size_t offset)
{
    for (size_t i = 0; i < ARRAY_SIZE(surface_formats); i++) {
        char *item = out_array_next(&array);
        if (item)
            *(VkSurfaceFormatKHR *)(item + offset) = surface_formats[i];
    }
    return array.result;
}

VkResult vkongl_GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physical, VkSurfaceKHR surface,
                                                   uint32_t *count, VkSurfaceFormatKHR *formats)
{
    return list_formats(OUT_ARRAY(formats, count), 0);
}

VkResult vkongl_GetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice physical,
                                                    const VkPhysicalDeviceSurfaceInfo2KHR *info,
                                                    uint32_t *count, VkSurfaceFormat2KHR *formats)
{
    return list_formats(OUT_ARRAY(formats, count), offsetof(VkSurfaceFormat2KHR, surfaceFormat));
}

VkResult vkongl_GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice physical,
                                                        VkSurfaceKHR surface, uint32_t *count,
                                                        VkPresentModeKHR *modes)
{
    return list_modes(surface, VK_PRESENT_MODE_FIFO_KHR, count, modes);
}

VkResult vkongl_GetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice physical,
                                                      VkSurfaceKHR surface, uint32_t *count,
                                                      VkRect2D *rectangles)
{
    struct out_array array = OUT_ARRAY(rectangles, count);
    VkExtent2D extent;
    /* This command has no error for a window that has gone. That has no rectangle. */
    if (wsi_window_get_extent(window_of(surface), &extent) != VK_SUCCESS)
        return VK_SUCCESS;
    VkRect2D *rectangle = out_array_next(&array);
    if (rectangle)
        *rectangle = (VkRect2D){.extent = extent};
    return array.result;
}

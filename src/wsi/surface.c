#include "wsi/surface.h"

static VkResult headless_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    traits->presentable = true;
    traits->composite_alpha =
        VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    return VK_SUCCESS;
}

const struct window_system headless_system = {
    .can_tear = true,
    .get_traits = headless_get_traits,
};

VkResult wsi_window_get_extent(const struct wsi_window *window, VkExtent2D *extent)
{
    *extent = ANY_EXTENT;
    return window->system->get_extent ? window->system->get_extent(window, extent) : VK_SUCCESS;
}

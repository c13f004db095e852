#include "wsi/surface.h"

#include "gl/replay/queue.h"

static VkResult headless_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    traits->presentable = true;
    traits->composite_alpha =
        VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    return VK_SUCCESS;
}

static VkResult headless_show(struct output *output, const struct showing *showing)
{
    return output_await_frame(output, showing);
}

const struct window_system headless_system = {
    .can_tear = true,
    .get_traits = headless_get_traits,
    .output_bytes = sizeof(struct output),
    .show = headless_show,
};

VkResult wsi_window_get_extent(const struct wsi_window *window, VkExtent2D *extent)
{
    *extent = ANY_EXTENT;
    return window->system->get_extent ? window->system->get_extent(window, extent) : VK_SUCCESS;
}

struct frame_wait {
    struct gl_device *device;
    uint64_t serial;
};

static bool is_drawn(void *argument)
{
    const struct frame_wait *wait = argument;
    return gl_queue_completed(wait->device) >= wait->serial;
}

VkResult output_await_frame(const struct output *output, const struct showing *showing)
{
    return gl_device_wait(output->device, is_drawn,
                          &(struct frame_wait){output->device, showing->serial}, UINT64_MAX);
}

VkResult output_read_frame(const struct output *output, const struct showing *showing, void *pixels)
{
    VkResult result = output_await_frame(output, showing);
    return result == VK_SUCCESS ? gl_frame_read(output->device, showing->frame, pixels) : result;
}

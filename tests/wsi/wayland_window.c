#include "wsi/wayland_window.h"

#include <vulkan/vulkan_wayland.h>

struct wl_display *display;
static struct wl_registry *registry;
static struct wl_compositor *compositor;
struct wl_surface *wayland_window;

static void on_global(void *data, struct wl_registry *from, uint32_t name, const char *interface,
                      uint32_t version)
{
    if (!strcmp(interface, wl_compositor_interface.name))
        compositor = wl_registry_bind(from, name, &wl_compositor_interface, 4);
}

VkSurfaceKHR open_wayland_surface(void)
{
    EXPECT(display);
    static const struct wl_registry_listener listener = {.global = on_global};
    registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &listener, NULL);
    EXPECT(wl_display_roundtrip(display) >= 0);
    wayland_window = wl_compositor_create_surface(compositor);

    open_device();
    EXPECT(
        INSTANCE_COMMAND(vkGetPhysicalDeviceWaylandPresentationSupportKHR)(t.physical, 0, display));
    VkSurfaceKHR surface;
    VK_OK(INSTANCE_COMMAND(vkCreateWaylandSurfaceKHR)(
        t.instance,
        INFO(WaylandSurfaceCreateInfoKHR, .display = display, .surface = wayland_window), NULL,
        &surface));
    return surface;
}

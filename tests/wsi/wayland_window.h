/* A Wayland surface with no role, which is hidden and gets no frame callbacks. */
#pragma once

#include <wayland-client.h>

#include "wsi/chain.h"

#define WAYLAND                                                                                    \
    .no_device = true, .vkongl_only = true, .instance_extensions = "VK_KHR_wayland_surface"

extern struct wl_display *display;
extern struct wl_surface *wayland_window;

/* On that display. It opens the device too. */
VkSurfaceKHR open_wayland_surface(void);

/* A surface, and what each window system does for it. */
#pragma once

#include "gl/replay/window.h"

/* The extent of a surface that takes its size from the swapchain. */
#define ANY_EXTENT ((VkExtent2D){UINT32_MAX, UINT32_MAX})

struct wsi_window {
    const struct window_system *system;
    void *connection; /* the program's xcb_connection_t or wl_display */
    uintptr_t id;     /* its xcb_window_t or wl_surface */
};

struct wsi_surface {
    struct wsi_window window;
    struct wsi_swapchain *swapchain; /* the one that is not retired */
};

struct window_traits {
    bool presentable;
    VkCompositeAlphaFlagsKHR composite_alpha;
};

struct canvas_info {
    VkExtent2D extent;
    bool opaque;
    bool paced; /* each frame waits for the one before it to be shown */
};

/* Where frames that are read back go. It is the first member of a window system's own state. */
struct canvas {
    struct wsi_window window;
    struct canvas_info info;
    void *pixels; /* for the next frame, after prepare() */
};

/* All of these run on the program's threads. A failure is VK_ERROR_SURFACE_LOST_KHR, or a lack of
 * memory. */
struct window_system {
    bool can_tear;
    VkResult (*get_traits)(const struct wsi_window *window, struct window_traits *traits);

    /* Optional: without it, the extent is ANY_EXTENT. */
    VkResult (*get_extent)(const struct wsi_window *window, VkExtent2D *extent);

    /* Optional: names the window for EGL to draw into. */
    VkResult (*describe_for_egl)(const struct wsi_window *window, struct gl_window_info *info);

    /* Optional: without a canvas, frames go nowhere. It starts zeroed, but for its window and
     * info. close() also follows an open() that failed. */
    size_t canvas_bytes;
    VkResult (*open)(struct canvas *canvas);
    VkResult (*prepare)(struct canvas *canvas);
    VkResult (*show)(struct canvas *canvas);
    void (*close)(struct canvas *canvas);
};

extern const struct window_system headless_system;
extern const struct window_system wayland_system;
extern const struct window_system x11_system;

VkResult wsi_window_get_extent(const struct wsi_window *window, VkExtent2D *extent);

bool x11_visual_is_presentable(void *connection, uint32_t visual);

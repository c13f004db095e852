/* A surface, and what each window system does for it. */
#pragma once

#include "gl/replay/frame.h"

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

/* A swapchain's way to its window. It is the first member of a window system's own state. */
struct output {
    struct wsi_window window;
    struct gl_device *device;
    VkExtent2D extent;
    bool opaque;
    bool must_read_back;
    _Atomic enum frame_use use; /* what the next frames are to be prepared for */
};

/* One present of a frame that GL has been given. */
struct showing {
    struct gl_frame *frame;
    uint64_t serial; /* the queue reaches it when the frame is drawn */
    VkPresentModeKHR mode;
    VkRect2D damage; /* within the frame, and not empty */
};

/* What wsi/holdover.h needs, beside show(). */
struct commit_steps {
    /* Does ahead the part of show() that the window does not notice. */
    VkResult (*stage)(struct output *output, const struct showing *showing);
    void (*await_turn)(struct output *output);
    VkResult (*repeat)(struct output *output); /* commits the last frame again */
    bool (*is_visible)(struct output *output); /* does not wait, so it is asked until it holds */
};

/* A failure is VK_ERROR_SURFACE_LOST_KHR, a lost device or a lack of memory. */
struct window_system {
    bool can_tear;
    const struct commit_steps *commits; /* if it shows in the call, and not on a thread */
    VkResult (*get_traits)(const struct wsi_window *window, struct window_traits *traits);

    /* Optional: without it, the extent is ANY_EXTENT. */
    VkResult (*get_extent)(const struct wsi_window *window, VkExtent2D *extent);

    /* The window system's own part of an output starts zeroed. close() also follows an open() that
     * failed. All but show() are optional. */
    size_t output_bytes;
    VkResult (*open)(struct output *output);
    void (*await_mailbox_turn)(struct output *output);
    VkResult (*show)(struct output *output, const struct showing *showing);
    void (*close)(struct output *output);
};

extern const struct window_system headless_system;
extern const struct window_system wayland_system;
extern const struct window_system x11_system;

VkResult wsi_window_get_extent(const struct wsi_window *window, VkExtent2D *extent);

VkResult output_await_frame(const struct output *output, const struct showing *showing);

/* Waits for the frame, and writes it as gl_frame_read() does. */
VkResult output_read_frame(const struct output *output, const struct showing *showing,
                           void *pixels);

bool x11_visual_is_presentable(void *connection, uint32_t visual);

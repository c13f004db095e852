/* The EGL surface of a window, and the drawing of a frame into it. */
#pragma once

#include "gl/host/egl.h"
#include "gl/replay/window.h"

struct window_surface {
    struct gl_egl egl;
    EGLSurface surface;
    int interval;
    void *drawn; /* the fence after the last frame's copy */
};

/* A frame's part in one swap. */
struct swap_request {
    struct gl_swap swap;
    VkExtent3D extent;
    uint32_t view;
    void *fence; /* taken from the frame */
};

/* Returns NULL where the device's display cannot serve the window. */
EGLConfig window_surface_choose_config(const struct gl_egl *egl, const struct gl_window_info *info);

/* These run on the window's thread. close() also follows an open() that failed. */
bool window_surface_open(struct window_surface *surface, const struct gl_egl *first,
                         EGLConfig config, uint32_t id);
bool window_surface_swap(struct window_surface *surface, const struct swap_request *request);
bool window_surface_has_read_frame(struct window_surface *surface, uint64_t timeout_ns);
void window_surface_close(struct window_surface *surface);

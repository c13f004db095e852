/* An X11 window that EGL draws into. It has a thread and a context of its own, so a swap that waits
 * for the vertical blank, or for the server, holds up nothing else. */
#pragma once

#include "gl/replay/frame.h"

struct gl_window;

struct gl_window_info {
    int server_socket; /* of the program's X11 connection */
    uint32_t id;
    uint32_t visual;
    uint8_t channel_bits[4]; /* red, green, blue and alpha */
    bool has_usual_order;    /* blue is lowest, and red highest */
};

struct gl_swap {
    bool waits_for_blank;
    VkRect2D damage;
};

enum gl_window_state {
    WINDOW_IDLE,
    WINDOW_BUSY,
    WINDOW_ENDED, /* it was stopped, or EGL failed */
};

/* Returns NULL where EGL cannot draw into that window. A window takes one of these at a time. This
 * sends nothing to the server. */
struct gl_window *gl_window_create(struct gl_device *device, const struct gl_window_info *info);

/* An xcb_connection_t of the driver's own, to that server. */
void *gl_window_watch_connection(const struct gl_window *window);

/* Whether its swaps can be left to pace the frames. */
bool gl_window_keeps_time(const struct gl_window *window);

/* On an idle window, which is then busy until the GPU has read the frame. */
void gl_window_show(struct gl_window *window, struct gl_frame *frame, struct gl_swap swap);

/* It is then busy until the server has our last swap, and our surface is gone. */
void gl_window_stop(struct gl_window *window);

enum gl_window_state gl_window_wait(struct gl_window *window, uint64_t timeout_ns);

/* After gl_window_stop(). A window that is still busy ends by itself. */
void gl_window_destroy(struct gl_window *window);

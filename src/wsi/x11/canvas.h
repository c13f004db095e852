/* Sending frames that are read back, through shared memory where the server has it. */
#pragma once

#include "wsi/x11/window.h"

struct x11_canvas {
    xcb_connection_t *connection;
    xcb_window_t window;
    struct x11_visual visual;
    VkExtent2D extent;
    size_t row_bytes;
    bool opaque;

    xcb_gcontext_t context;
    uint32_t segment; /* of MIT-SHM, or 0 */
    uint8_t *pixels;  /* as the server takes them */
    uint8_t *frame;   /* as GL gives them; the same memory where the layouts agree */
};

/* It starts zeroed. close() also follows an open() that failed, or none. */
VkResult x11_canvas_open(struct x11_canvas *canvas, const struct output *output,
                         const struct x11_visual *visual);
void x11_canvas_close(struct x11_canvas *canvas);

/* The first turns that part of the frame into the server's pixels, and the second shows it. */
void x11_canvas_convert(struct x11_canvas *canvas, VkRect2D part);
VkResult x11_canvas_put(struct x11_canvas *canvas, VkRect2D part);

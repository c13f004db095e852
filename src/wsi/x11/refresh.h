/* Counting the vertical blanks of the screen that a window is on. */
#pragma once

#include "wsi/x11/window.h"

struct x11_refresh {
    xcb_connection_t *connection;
    xcb_window_t window;
    uint32_t selection;
    xcb_special_event_t *events; /* NULL without the Present extension */
    uint32_t serial;
};

void x11_refresh_open(struct x11_refresh *refresh, const struct wsi_window *window);
void x11_refresh_close(struct x11_refresh *refresh);

/* Waits until the count is at least `least`, and returns it. Returns 0 if it gives up. */
uint64_t x11_refresh_await(struct x11_refresh *refresh, uint64_t least);

/* What the server tells of a window, on the program's connection.
 *
 * Every request in this folder is a checked one. An unchecked error would land in the program's
 * event queue, and Xlib's default handler answers that by ending the process. */
#pragma once

#include <xcb/xcb.h>

#include "util/log.h"
#include "wsi/surface.h"

#define WINDOW_GONE() FAIL(VK_ERROR_SURFACE_LOST_KHR, "the X11 window or its server has gone")

/* How the server takes the pixels of one visual. */
struct x11_visual {
    xcb_visualid_t id;
    uint8_t depth; /* 0 if its pixels hold no colours */
    uint8_t pixel_bytes;
    uint8_t row_alignment_bytes;
    bool is_big_endian;
    uint32_t masks[4]; /* red, green, blue and alpha */
};

VkResult x11_get_visual(const struct wsi_window *window, struct x11_visual *visual);
VkResult x11_get_traits(const struct wsi_window *window, struct window_traits *traits);
VkResult x11_get_extent(const struct wsi_window *window, VkExtent2D *extent);

/* Both wait for the server. The second logs a failure. */
bool x11_succeeds(xcb_connection_t *connection, xcb_void_cookie_t request);
VkResult x11_check(xcb_connection_t *connection, xcb_void_cookie_t request);

/* Sleeps until the server sends something, but briefly: another thread may be the one to read it.
 */
void x11_doze(xcb_connection_t *connection);

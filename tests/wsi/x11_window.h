/* Windows on an X server of the test's own, and what they show. */
#pragma once

#include <X11/Xlib-xcb.h>

#include "support/messages.h"
#include "wsi/chain.h"
#include "wsi/server.h"

#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

#define X11 .no_device = true, .instance_extensions = "VK_KHR_xcb_surface VK_KHR_xlib_surface"

#define THROUGH_EGL .environment = "VKONGL_QUIRKS=-windows_are_slow"
#define READ_BACK .environment = "VKONGL_DEBUG=readback"

#define TEST_BOTH_PATHS(name, ...)                                                                 \
    static void name(void);                                                                        \
    TEST(x11_egl, name, X11, THROUGH_EGL, __VA_ARGS__)                                             \
    {                                                                                              \
        name();                                                                                    \
        EXPECT(lane_is_blind() || !strstr(test_output(), "read back"));                            \
    }                                                                                              \
    TEST(x11_read_back, name, X11, READ_BACK, __VA_ARGS__)                                         \
    {                                                                                              \
        name();                                                                                    \
    }                                                                                              \
    static void name(void)

extern pid_t server;
extern xcb_connection_t *connection;

/* open_window() does this with the defaults, unless it has been done. */
void connect_and_open_device(struct xvfb_options options);

struct window {
    xcb_window_t id;
    VkSurfaceKHR surface;
};

struct window open_window(int16_t x, uint16_t size, uint8_t depth);
struct window open_window_on(xcb_visualid_t visual, int16_t x, uint16_t size, uint8_t depth);
xcb_depth_t *find_depth(uint8_t depth);

/* A frame reaches the server after the call. This waits a while for the last pixel to take the
 * colour. Channels of any width come as 8 bits. */
struct pixels grab_when(xcb_window_t id, uint16_t size, uint32_t last_pixel);

#define EXPECT_SHOWN(id, size, color)                                                              \
    EXPECT_RECT(grab_when(id, size, color), 0, 0, size, size, color)

/* Red in the top left corner, green in the rest of that row, and blue below. */
extern const char corner_shader[];
VkResult show_drawn(const struct chain *chain, const char *fragment);

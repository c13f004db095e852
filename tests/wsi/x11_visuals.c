/* Screens of other depths, and windows with alpha. */
#include "wsi/x11_window.h"

/* Five, six, eight and ten bits all come within 1 of each channel of this. */
#define EXACT_ORANGE 0xff8619ffu

static void expect_right_colors(uint8_t depth)
{
    connect_and_open_device((struct xvfb_options){.depth = depth});
    struct window window = open_window(0, 3, depth);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    VK_OK(show_drawn(&chain, corner_shader));
    EXPECT_ROWS(grab_when(window.id, 3, BLUE), "RGG", "BBB", "BBB");
    VK_OK(show_color(&chain, EXACT_ORANGE));
    EXPECT_SHOWN(window.id, 3, EXACT_ORANGE);
    destroy_chain_and_surface(&chain);
}

/* Some GLs draw no such pixels, and then frames are read back unasked. */
TEST(x11_egl, screens_of_16_bits_show_the_right_colours, X11, THROUGH_EGL, .vkongl_only = true)
{
    expect_right_colors(16);
}

TEST(x11_egl, screens_of_30_bits_show_the_right_colours, X11, THROUGH_EGL, .vkongl_only = true)
{
    expect_right_colors(30);
}

TEST(x11_read_back, screens_of_16_bits_show_the_right_colours, X11, .vkongl_only = true, READ_BACK)
{
    expect_right_colors(16);
}

TEST(x11_read_back, screens_of_30_bits_show_the_right_colours, X11, .vkongl_only = true, READ_BACK)
{
    expect_right_colors(30);
}

TEST(x11_read_back, serves_a_visual_with_red_lowest, X11, .vkongl_only = true)
{
    connect_and_open_device((struct xvfb_options){.without = "XINERAMA"});
    const xcb_depth_t *depth = find_depth(24);
    const xcb_visualtype_t *visual = xcb_depth_visuals(depth), *end = visual + depth->visuals_len;
    while (visual < end && visual->red_mask != 0xff)
        visual++;
    REQUIRE(visual < end);
    struct window window = open_window_on(visual->visual_id, 0, 3, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    VK_OK(show_color(&chain, EXACT_ORANGE));
    EXPECT_SHOWN(window.id, 3, EXACT_ORANGE);
    destroy_chain_and_surface(&chain);
}

#define ALPHA_SIZE 130

static void expect_alpha(struct window window, VkFormat format, VkCompositeAlphaFlagBitsKHR mode,
                         uint32_t shown)
{
    struct chain chain = make_chain(window.surface, .format = format, .alpha = mode, .mode = FIFO);
    VK_OK(show_color(&chain, BLUE));
    EXPECT_SHOWN(window.id, ALPHA_SIZE, BLUE);
    VK_OK(show_color(&chain, 0xff000080));
    EXPECT_SHOWN(window.id, ALPHA_SIZE, shown);
    destroy_chain(&chain);
}

/* With GLX the server has many visuals with alpha, of which EGL names one. */
TEST_BOTH_PATHS(alpha_shows_only_when_asked_for, .vkongl_only = true)
{
    connect_and_open_device((struct xvfb_options){.without = "XINERAMA"});
    const xcb_depth_t *depth = find_depth(32);
    const xcb_visualtype_t *visuals = xcb_depth_visuals(depth);
    const struct window windows[] = {
        open_window_on(visuals[0].visual_id, 0, ALPHA_SIZE, 32),
        open_window_on(visuals[MIN(depth->visuals_len - 1, 1)].visual_id, ALPHA_SIZE, ALPHA_SIZE,
                       32),
    };
    expect_alpha(windows[0], VK_FORMAT_B8G8R8A8_UNORM, VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, RED);
    expect_alpha(windows[1], VK_FORMAT_R8G8B8A8_UNORM, VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, RED);
    expect_alpha(windows[0], VK_FORMAT_R8G8B8A8_SRGB, VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, RED);
    expect_alpha(windows[1], VK_FORMAT_B8G8R8A8_SRGB, VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, RED);
    expect_alpha(windows[0], VK_FORMAT_B8G8R8A8_UNORM, VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
                 0xff000080);
    expect_alpha(windows[1], VK_FORMAT_B8G8R8A8_SRGB, VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR,
                 0xff000080);
    for (size_t i = 0; i < ARRAY_SIZE(windows); i++)
        vkDestroySurfaceKHR(t.instance, windows[i].surface, NULL);
}

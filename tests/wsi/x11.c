/* What reaches an X11 window, through an EGL surface and through read-back. */
#include "wsi/x11_window.h"

TEST_BOTH_PATHS(every_format_shows_upright_and_in_its_colours)
{
    struct window window = open_window(0, 3, 24);
    VkSurfaceFormatKHR formats[8];
    uint32_t count = ARRAY_SIZE(formats);
    VK_OK(vkGetPhysicalDeviceSurfaceFormatsKHR(t.physical, window.surface, &count, formats));
    for (uint32_t i = 0; i < count; i++) {
        struct chain chain = make_chain(window.surface, .format = formats[i].format, .mode = FIFO);
        VK_OK(show_color(&chain, WHITE));
        EXPECT_SHOWN(window.id, 3, WHITE);
        VK_OK(show_drawn(&chain, corner_shader));
        EXPECT_ROWS(grab_when(window.id, 3, BLUE), "RGG", "BBB", "BBB");
        destroy_chain(&chain);
    }
    vkDestroySurfaceKHR(t.instance, window.surface, NULL);
}

TEST_BOTH_PATHS(srgb_is_encoded_once_and_by_the_view)
{
    static const struct {
        VkFormat format, view_format;
        uint32_t shown;
    } cases[] = {
        {VK_FORMAT_B8G8R8A8_UNORM, 0, 0x3300ffff},
        {VK_FORMAT_B8G8R8A8_SRGB, 0, 0x7c00ffff},
        {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, 0x3300ffff},
        {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, 0x7c00ffff},
    };
    struct window window = open_window(0, 4, 24);
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct chain chain = make_chain(window.surface, .format = cases[i].format,
                                        .view_format = cases[i].view_format, .mode = FIFO);
        VK_OK(show_drawn(&chain, "layout(location = 0) out vec4 color;"
                                 "void main() { color = vec4(0.2, 0, 1, 1); }"));
        EXPECT_SHOWN(window.id, 4, cases[i].shown);
        destroy_chain(&chain);
    }
    vkDestroySurfaceKHR(t.instance, window.surface, NULL);
}

TEST_BOTH_PATHS(every_mode_shows_the_last_frame)
{
    const VkPresentModeKHR modes[] = {FIFO, MAILBOX, IMMEDIATE, RELAXED};
    const uint32_t colors[] = {RED, GREEN, BLUE, BLACK};
    struct window window = open_window(0, 4, 24);
    for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
        struct chain chain = make_chain(window.surface, .mode = modes[i]);
        for (int frame = 0; frame < 8; frame++)
            VK_OK(show_color(&chain, WHITE));
        VK_OK(show_color(&chain, colors[i]));
        EXPECT_SHOWN(window.id, 4, colors[i]);
        destroy_chain(&chain);
    }
    vkDestroySurfaceKHR(t.instance, window.surface, NULL);
}

TEST_BOTH_PATHS(a_shader_may_store_into_the_image, .vkongl_only = true)
{
    struct window window = open_window(0, 2, 24);
    struct chain chain = make_chain(window.surface, .format = VK_FORMAT_R8G8B8A8_UNORM,
                                    .usage = VK_IMAGE_USAGE_STORAGE_BIT, .mode = FIFO);
    uint32_t index;
    VK_OK(try_acquire(&chain, UINT64_MAX, &index));
    VkPipelineLayout layout = BIND(storage_image(begin_frame(&chain, index).view));
    dispatch(compute_pipeline(layout,
                              "layout(binding = 0, rgba8) writeonly uniform image2D frame;"
                              "void main() {"
                              "    uint i = gl_WorkGroupID.x;"
                              "    imageStore(frame, ivec2(i % 2, i / 2), vec4(1, 0, 0, 1));"
                              "}"),
             4);
    VK_OK(end_frame(&chain, index));
    EXPECT_SHOWN(window.id, 2, RED);
    destroy_chain_and_surface(&chain);
}

TEST_BOTH_PATHS(a_frame_may_be_larger_than_an_x_request)
{
    struct window window = open_window(0, 2100, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    VK_OK(show_drawn(&chain, corner_shader));
    struct pixels pixels = grab_when(window.id, 2100, BLUE);
    EXPECT_PIXEL(pixels, 0, 0, RED);
    EXPECT_RECT(pixels, 0, 1, 2100, 2099, BLUE);
    destroy_chain_and_surface(&chain);
}

static void resize(xcb_window_t id, uint32_t size)
{
    xcb_configure_window(connection, id, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         (uint32_t[]){size, size});
}

TEST_BOTH_PATHS(a_resized_window_still_shows_frames, .vkongl_only = true)
{
    struct window window = open_window(0, 4, 24);
    struct chain old = make_chain(window.surface, .mode = FIFO);
    VK_OK(show_color(&old, RED));
    EXPECT_SHOWN(window.id, 4, RED);
    resize(window.id, 2);
    EXPECT_RESULT(show_drawn(&old, corner_shader), VK_SUBOPTIMAL_KHR);
    EXPECT_ROWS(grab_when(window.id, 2, BLUE), "RG", "BB");

    resize(window.id, 9);
    uint32_t index;
    EXPECT_RESULT(try_acquire(&old, UINT64_MAX, &index), VK_SUBOPTIMAL_KHR);
    clear_image(begin_frame(&old, index), WHITE);
    EXPECT_RESULT(end_frame(&old, index), VK_SUBOPTIMAL_KHR);
    EXPECT_SHOWN(window.id, 4, WHITE);

    VkRect2D rectangle;
    VK_OK(vkGetPhysicalDevicePresentRectanglesKHR(t.physical, window.surface, &(uint32_t){1},
                                                  &rectangle));
    EXPECT_WORDS(&rectangle, 0, 0, 9, 9);
    struct chain chain = make_chain(window.surface, .mode = FIFO, .old = old.handle);
    VK_OK(show_color(&chain, GREEN));
    EXPECT_SHOWN(window.id, 9, GREEN);
    destroy_chain(&old);
    VK_OK(show_color(&chain, BLUE));
    EXPECT_SHOWN(window.id, 9, BLUE);
    destroy_chain_and_surface(&chain);
}

TEST_BOTH_PATHS(one_present_serves_two_windows_and_reports_each, .vkongl_only = true)
{
    const struct window windows[] = {open_window(0, 4, 24), open_window(10, 4, 24)};
    const struct chain chains[] = {make_chain(windows[0].surface, .mode = FIFO),
                                   make_chain(windows[1].surface, .mode = FIFO)};
    const VkSwapchainKHR handles[] = {chains[0].handle, chains[1].handle};
    uint32_t indices[2];
    for (size_t i = 0; i < 2; i++) {
        VK_OK(show_color(&chains[i], i ? GREEN : RED));
        EXPECT_SHOWN(windows[i].id, 4, i ? GREEN : RED);
        VK_OK(try_acquire(&chains[i], UINT64_MAX, &indices[i]));
        clear_image(begin_frame(&chains[i], indices[i]), BLUE);
        finish_image(&chains[i], indices[i]);
    }
    submit();
    xcb_configure_window(connection, windows[0].id, XCB_CONFIG_WINDOW_WIDTH, (uint32_t[]){5});

    VkResult results[2];
    EXPECT_RESULT(
        vkQueuePresentKHR(t.queue, INFO(PresentInfoKHR, .swapchainCount = 2, .pSwapchains = handles,
                                        .pImageIndices = indices, .pResults = results)),
        VK_SUBOPTIMAL_KHR);
    EXPECT_RESULT(results[0], VK_SUBOPTIMAL_KHR);
    VK_OK(results[1]);
    EXPECT_SHOWN(windows[1].id, 4, BLUE);
    destroy_chain_and_surface(&chains[0]);
    destroy_chain_and_surface(&chains[1]);
}

static void expect_surface_lost(const struct chain *chain, uint32_t index)
{
    EXPECT_RESULT(end_frame(chain, index), VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_RESULT(try_acquire(chain, UINT64_MAX, &index), VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_RESULT(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(t.physical, chain->surface,
                                                            &(VkSurfaceCapabilitiesKHR){0}),
                  VK_ERROR_SURFACE_LOST_KHR);
    destroy_chain_and_surface(chain);
    EXPECT_MESSAGE("has gone");
    EXPECT_FILLED(render(3, .fragment = green_fragment_shader), GREEN);
}

TEST_BOTH_PATHS(a_closed_window_loses_the_surface, .vkongl_only = true)
{
    struct window window = open_window(0, 4, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    uint32_t index;
    VK_OK(show_color(&chain, RED));
    EXPECT_SHOWN(window.id, 4, RED);
    VK_OK(try_acquire(&chain, UINT64_MAX, &index));
    begin_frame(&chain, index);
    xcb_destroy_window(connection, window.id);
    expect_surface_lost(&chain, index);
    EXPECT_MSG(!xcb_poll_for_event(connection), "an error of the driver's reached the program");
}

TEST_BOTH_PATHS(a_dead_server_loses_the_surface, .vkongl_only = true)
{
    struct window window = open_window(0, 4, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    uint32_t index;
    VK_OK(show_color(&chain, RED));
    EXPECT_SHOWN(window.id, 4, RED);
    VK_OK(try_acquire(&chain, UINT64_MAX, &index));
    begin_frame(&chain, index);
    stop_server(server);
    expect_surface_lost(&chain, index);
}

TEST(x11_egl, a_window_may_close_while_its_present_is_queued, X11, THROUGH_EGL, .vkongl_only = true,
     .unvalidated = true)
{
    struct window window = open_window(0, 4, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    VkSemaphore gate = close_gate();
    chain.present_next = INFO(PresentIdKHR, .swapchainCount = 1, .pPresentIds = &(uint64_t){1});
    VK_OK(show_color(&chain, RED));
    EXPECT(!xcb_request_check(connection, xcb_destroy_window_checked(connection, window.id)));
    signal_value(gate, 1);
    EXPECT_RESULT(vkWaitForPresentKHR(t.device, chain.handle, 1, UINT64_MAX),
                  VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_MESSAGE("has gone");
    EXPECT_RESULT(show_color(&chain, RED), VK_ERROR_SURFACE_LOST_KHR);
    destroy_chain_and_surface(&chain);
}

TEST(x11_read_back, serves_a_window_on_another_server, X11, THROUGH_EGL, .vkongl_only = true)
{
    /* Two fresh servers number their windows alike. */
    struct window decoy = open_window(0, 4, 24);
    vkDestroySurfaceKHR(t.instance, decoy.surface, NULL);
    xcb_flush(connection);
    const char *other;
    start_xvfb(&other);
    xcb_connection_t *first = connection;
    connection = xcb_connect(other, NULL);

    struct window window = open_window(0, 4, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    EXPECT_MESSAGE("read back");
    VK_OK(show_color(&chain, GREEN));
    EXPECT_SHOWN(window.id, 4, GREEN);
    destroy_chain_and_surface(&chain);
    xcb_disconnect(first);
}

TEST_BOTH_PATHS(xlib_surfaces_show_frames_too)
{
    connect_and_open_device((struct xvfb_options){0});
    Display *display = XOpenDisplay(NULL);
    EXPECT(INSTANCE_COMMAND(vkGetPhysicalDeviceXlibPresentationSupportKHR)(
        t.physical, 0, display, XVisualIDFromVisual(DefaultVisual(display, 0))));
    Window id = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 4, 4, 0, 0, 0);
    XMapWindow(display, id);
    VkSurfaceKHR surface;
    VK_OK(INSTANCE_COMMAND(vkCreateXlibSurfaceKHR)(
        t.instance, INFO(XlibSurfaceCreateInfoKHR, .dpy = display, .window = id), NULL, &surface));

    struct chain chain = make_chain(surface, .mode = FIFO);
    VK_OK(show_color(&chain, RED));
    EXPECT_SHOWN(id, 4, RED);
    destroy_chain_and_surface(&chain);
    XCloseDisplay(display);
}

/* The Wayland connection's corner cases. tests/clients looks at what the compositor shows. */
#include <unistd.h>

#include "wsi/server.h"
#include "wsi/wayland_window.h"

static pid_t server;

static VkSurfaceKHR open_hidden_surface(void)
{
    const char *socket_path;
    server = start_weston(&socket_path);
    for (int tries = 0; tries < 100 && !(display = wl_display_connect(socket_path)); tries++)
        usleep(10000);
    setenv("WAYLAND_DISPLAY", socket_path, true);
    return open_wayland_surface();
}

static void on_done(void *data, struct wl_callback *callback, uint32_t serial)
{
    *(bool *)data = true;
    wl_callback_destroy(callback);
}

TEST(wayland, a_hidden_window_presents_and_runs_no_handler_of_the_program, WAYLAND)
{
    struct chain chain = make_chain(open_hidden_surface(), .mode = FIFO);
    bool done = false;
    static const struct wl_callback_listener listener = {on_done};
    wl_callback_add_listener(wl_display_sync(display), &listener, &done);
    for (int frame = 0; frame < 3; frame++)
        VK_OK(show_color(&chain, RED));
    EXPECT(!done);
    EXPECT(wl_display_roundtrip(display) >= 0);
    EXPECT(done);
    destroy_chain_and_surface(&chain);
}

static bool has_frames_mapped(void)
{
    return strstr(read_file("/proc/self/maps", NULL), "vkongl-frame");
}

TEST(wayland, buffers_are_reused_and_given_back, WAYLAND)
{
    struct chain chain = make_chain(open_hidden_surface(), .mode = MAILBOX);
    for (uint32_t size = 5; size < 8; size++) {
        for (int frame = 0; frame < 20; frame++)
            VK_OK(show_color(&chain, RED));
        struct chain next =
            make_chain(chain.surface, .extent = {size, size}, .mode = MAILBOX, .old = chain.handle);
        destroy_chain(&chain);
        chain = next;
    }
    VK_OK(show_color(&chain, RED));
    EXPECT(has_frames_mapped());
    destroy_chain_and_surface(&chain);
    EXPECT(!has_frames_mapped());
    EXPECT(wl_display_roundtrip(display) >= 0);
}

TEST(wayland, a_dead_compositor_loses_the_surface, WAYLAND)
{
    struct chain chain = make_chain(open_hidden_surface(), .mode = FIFO);
    VK_OK(show_color(&chain, RED));
    stop_server(server);
    EXPECT_RESULT(show_color(&chain, RED), VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_RESULT(show_color(&chain, RED), VK_ERROR_SURFACE_LOST_KHR);
    EXPECT_MESSAGE("Wayland connection");
    destroy_chain_and_surface(&chain);
}

TEST(wayland, info_names_the_platform, WAYLAND)
{
    REQUIRE_DRAWING();
    VkSurfaceKHR surface = open_hidden_surface();
    vkDestroySurfaceKHR(t.instance, surface, NULL);
    unsetenv("DISPLAY");
    const char *output;
    EXPECT_EQ(RUN_PROGRAM(&output, build_path("vkongl-run"), "--info"), 0);
    EXPECT_MSG(strstr(output, "platform: wayland\n"), "%s", output);
}

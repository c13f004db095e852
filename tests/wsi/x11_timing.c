/* When frames reach an X11 window, how much of them does, and what may be held up meanwhile. */
#include <epoxy/egl.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/clock.h"
#include "wsi/x11_window.h"

#define OURS .vkongl_only = true

/* Xvfb's Present extension counts 60 blanks a second. No load can make the frames come sooner. */
TEST_BOTH_PATHS(fifo_shows_one_frame_a_blank, OURS)
{
    struct window window = open_window(0, 4, 24);
    const VkPresentModeKHR fifo = FIFO;
    uint64_t id = 1;
    struct chain chain = make_chain(window.surface, .mode = IMMEDIATE, .other_mode = &fifo);
    VK_OK(show_color(&chain, RED));
    EXPECT_SHOWN(window.id, 4, RED);

    chain.present_next = INFO(
        PresentIdKHR, .swapchainCount = 1, .pPresentIds = &id,
        .pNext = INFO(SwapchainPresentModeInfoEXT, .swapchainCount = 1, .pPresentModes = &fifo));
    const uint64_t start_ns = clock_now_ns();
    for (; id <= 12; id++)
        VK_OK(show_color(&chain, GREEN));
    VK_OK(vkWaitForPresentKHR(t.device, chain.handle, 12, UINT64_MAX));
    EXPECT(clock_now_ns() - start_ns > 10 * NS_PER_SECOND / 60);
    destroy_chain_and_surface(&chain);
    EXPECT_MSG(!xcb_poll_for_event(connection), "an event of the driver's reached the program");
}

static bool server_maps_frames(void)
{
    return strstr(read_file(text("/proc/%d/maps", server), NULL), "vkongl-frame");
}

TEST(x11_read_back, shares_memory_with_the_server, X11, OURS, READ_BACK)
{
    struct chain chain = make_chain(open_window(0, 4, 24).surface, .mode = FIFO);
    EXPECT(server_maps_frames());
    destroy_chain_and_surface(&chain);
    EXPECT(!server_maps_frames());
}

TEST(x11_read_back, sends_strips_without_shared_memory, X11, OURS, READ_BACK)
{
    connect_and_open_device((struct xvfb_options){.without = "MIT-SHM"});
    struct window window = open_window(0, 2100, 24);
    struct chain chain = make_chain(window.surface, .mode = FIFO);
    EXPECT(!server_maps_frames());
    VK_OK(show_drawn(&chain, corner_shader));
    struct pixels pixels = grab_when(window.id, 2100, BLUE);
    EXPECT_PIXEL(pixels, 0, 0, RED);
    EXPECT_RECT(pixels, 0, 1, 2100, 2099, BLUE);
    destroy_chain_and_surface(&chain);
}

/* The frames differ outside the region too, which shows what was sent. */
TEST_BOTH_PATHS(a_region_reaches_its_place, OURS)
{
    struct window window = open_window(0, 3, 24);
    const VkRectLayerKHR parts[] = {{{1, 2}, {1, 1}}, {{2, 1}, {1, 2}}};
    const VkPresentRegionKHR region = {ARRAY_SIZE(parts), parts};
    struct chain chain = make_chain(
        window.surface, .mode = FIFO,
        .present_next = INFO(PresentRegionsKHR, .swapchainCount = 1, .pRegions = &region));
    VK_OK(show_color(&chain, RED));
    EXPECT_SHOWN(window.id, 3, RED);
    VK_OK(show_color(&chain, GREEN));
    struct pixels pixels = grab_when(window.id, 3, GREEN);
    EXPECT_ROWS(pixels, "???", "??G", "?GG");
    if (strstr(t.options.environment, "readback"))
        EXPECT_ROWS(pixels, "RRR", "RGG", "RGG");
    destroy_chain_and_surface(&chain);
}

static void show_under_grab(void)
{
    struct window window = open_window(0, 4, 24);
    struct chain old = make_chain(window.surface, .mode = FIFO);
    VK_OK(show_color(&old, RED));
    EXPECT_SHOWN(window.id, 4, RED);

    xcb_grab_server(connection);
    for (int frame = 0; frame < 6; frame++)
        VK_OK(show_color(&old, GREEN));
    EXPECT_SHOWN(window.id, 4, GREEN);
    struct chain chain = make_chain(window.surface, .mode = FIFO, .old = old.handle);
    destroy_chain(&old);
    VK_OK(show_color(&chain, BLUE));
    EXPECT_SHOWN(window.id, 4, BLUE);

    xcb_ungrab_server(connection);
    VK_OK(show_color(&chain, WHITE));
    EXPECT_SHOWN(window.id, 4, WHITE);
    destroy_chain_and_surface(&chain);
}

/* The old swapchain's surface may outlast the grab, and leave the new one to read back. */
TEST(x11_egl, frames_show_under_the_programs_server_grab, X11, THROUGH_EGL, OURS)
{
    show_under_grab();
}

TEST(x11_read_back, frames_show_under_the_programs_server_grab, X11, OURS, READ_BACK)
{
    show_under_grab();
}

/* With no path forced. Where threads take turns, a swap that met a grab would hold the device. */
TEST(x11, grabs_may_begin_at_any_moment, X11, OURS)
{
    struct window window = open_window(0, 4, 24);
    struct chain chain = make_chain(window.surface, .mode = IMMEDIATE);
    for (useconds_t delay = 0; delay < 2000; delay += 250) {
        VK_OK(show_color(&chain, RED));
        usleep(delay);
        EXPECT(!xcb_request_check(connection, xcb_grab_server_checked(connection)));
        VK_OK(show_color(&chain, GREEN));
        VK_OK(vkQueueWaitIdle(t.queue));
        EXPECT_SHOWN(window.id, 4, GREEN);
        xcb_ungrab_server(connection);
    }
    destroy_chain_and_surface(&chain);
}

TEST_BOTH_PATHS(a_program_may_exit_with_frames_waiting, OURS, .unvalidated = true)
{
    const char *display;
    start_xvfb(&display);
    setenv("DISPLAY", display, true);
    pid_t child = fork();
    if (!child) {
        connection = xcb_connect(display, NULL);
        open_device();
        struct chain chain = make_chain(open_window(0, 64, 24).surface, .mode = FIFO);
        for (uint32_t frame = 0; frame < chain.image_count; frame++)
            VK_OK(show_color(&chain, RED));
        exit(42);
    }
    int status;
    EXPECT_EQ(waitpid(child, &status, 0), child);
    EXPECT_MSG(WIFEXITED(status) && WEXITSTATUS(status) == 42, "status %x", status);
}

static sem_t swap_began, swap_may_end;
static atomic_int swap_count;

/* Stands for a vertical blank that is long in coming. */
static EGLBoolean hold_first_swap(EGLDisplay display, EGLSurface surface)
{
    if (!swap_count++) {
        sem_post(&swap_began);
        sem_wait(&swap_may_end);
    }
    return ((PFNEGLSWAPBUFFERSPROC)eglGetProcAddress("eglSwapBuffers"))(display, surface);
}

static struct chain begin_held_swap(struct window window, VkPresentModeKHR mode)
{
    REQUIRE_DRAWING();
    SKIP_ON("virgl", "has one socket, so its threads take turns");
    sem_init(&swap_began, false, 0);
    sem_init(&swap_may_end, false, 0);
    epoxy_eglSwapBuffers = hold_first_swap;
    struct chain chain = make_chain(window.surface, .mode = mode);
    VK_OK(show_color(&chain, RED));
    sem_wait(&swap_began);
    return chain;
}

TEST(x11_egl, a_swap_that_waits_holds_up_neither_the_queue_nor_a_mailbox, X11, THROUGH_EGL, OURS)
{
    struct window window = open_window(0, 4, 24);
    struct chain chain = begin_held_swap(window, MAILBOX);
    EXPECT_FILLED(render(3, .fragment = green_fragment_shader), GREEN);
    for (int frame = 0; frame < 20; frame++)
        VK_OK(show_color(&chain, WHITE));
    VK_OK(show_color(&chain, BLUE));
    VK_OK(vkQueueWaitIdle(t.queue));

    sem_post(&swap_may_end);
    EXPECT_SHOWN(window.id, 4, BLUE);
    EXPECT_EQ(swap_count, 2);
    destroy_chain_and_surface(&chain);
}

TEST(x11_egl, a_grab_may_begin_in_the_middle_of_a_swap, X11, THROUGH_EGL, OURS)
{
    struct window window = open_window(0, 4, 24);
    struct chain chain = begin_held_swap(window, FIFO);
    EXPECT(!xcb_request_check(connection, xcb_grab_server_checked(connection)));
    sem_post(&swap_may_end);
    for (int frame = 0; frame < 6; frame++)
        VK_OK(show_color(&chain, GREEN));
    EXPECT_SHOWN(window.id, 4, GREEN);
    xcb_ungrab_server(connection);
    VK_OK(show_color(&chain, BLUE));
    EXPECT_SHOWN(window.id, 4, BLUE);
    destroy_chain_and_surface(&chain);
}

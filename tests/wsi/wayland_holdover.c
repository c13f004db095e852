/* A present on Wayland does not wait for a frame that is read back, yet commits in the call. */
#include <pthread.h>
#include <unistd.h>

#include "wsi/mock_compositor.h"
#include "wsi/wayland_window.h"

#define SHOWN_RED 0xffff0000
#define SHOWN_GREEN 0xff00ff00
#define SHOWN_BLUE 0xff0000ff

/* The gate stands for a slow frame. The validation layer would object to it. */
#define HELD WAYLAND, .unvalidated = true, .environment = "VKONGL_DEBUG=readback"

#define EXPECT_SOON(condition)                                                                     \
    do {                                                                                           \
        for (int tries = 0; tries < 5000 && !(condition); tries++)                                 \
            usleep(2000);                                                                          \
        EXPECT(condition);                                                                         \
    } while (0)

static struct chain chain;

static void sync_with_compositor(void)
{
    EXPECT(wl_display_roundtrip(display) >= 0);
}

static void show_red(void)
{
    REQUIRE_DRAWING();
    display = wl_display_connect_to_fd(start_mock_compositor());
    chain = make_chain(open_wayland_surface(), .mode = FIFO);
    VK_OK(show_color(&chain, RED));
}

/* The green frame is not drawn until the gate opens. */
static VkSemaphore hold_green(const void *present_next)
{
    show_red();
    VkSemaphore gate = close_gate();
    chain.present_next = present_next;
    VK_OK(show_color(&chain, GREEN));
    sync_with_compositor();
    EXPECT_EQ(mock.commits, 2);
    EXPECT_EQ(mock.first_pixel, SHOWN_RED);
    return gate;
}

static void open_gate(VkSemaphore gate)
{
    VK_OK(vkSignalSemaphore(t.device, INFO(SemaphoreSignalInfo, .semaphore = gate, .value = 1)));
}

TEST(wayland, a_slow_frame_goes_with_the_next_present, HELD)
{
    VkSemaphore first = hold_green(NULL), second = close_gate();
    open_gate(first);
    VK_OK(show_color(&chain, BLUE));
    sync_with_compositor();
    EXPECT_EQ(mock.first_pixel, SHOWN_GREEN);
    open_gate(second);
    EXPECT_SOON(mock.first_pixel == SHOWN_BLUE);
    destroy_chain_and_surface(&chain);
}

TEST(wayland, a_slow_last_frame_is_shown_and_can_be_waited_for, HELD)
{
    const uint64_t id = 1;
    VkSemaphore gate = hold_green(INFO(PresentIdKHR, .swapchainCount = 1, .pPresentIds = &id));
    EXPECT_RESULT(vkWaitForPresentKHR(t.device, chain.handle, id, 0), VK_TIMEOUT);
    open_gate(gate);
    VK_OK(vkWaitForPresentKHR(t.device, chain.handle, id, UINT64_MAX));
    sync_with_compositor();
    EXPECT_EQ(mock.first_pixel, SHOWN_GREEN);
    destroy_chain_and_surface(&chain);
}

TEST(wayland, a_window_that_was_hidden_meanwhile_gets_no_late_buffer, HELD)
{
    VkSemaphore gate = hold_green(NULL);
    wl_surface_attach(wayland_window, NULL, 0, 0);
    wl_surface_commit(wayland_window);
    open_gate(gate);
    EXPECT_SOON(mock.bare_commits == 1);
    usleep(100000);
    EXPECT_EQ(mock.commits, 2);

    VK_OK(show_color(&chain, BLUE));
    EXPECT_SOON(mock.first_pixel == SHOWN_BLUE);
    destroy_chain_and_surface(&chain);
}

static void *open_gate_shortly(void *gate)
{
    usleep(200000);
    open_gate(*(VkSemaphore *)gate);
    return NULL;
}

TEST(wayland, a_replaced_swapchain_commits_nothing_more, HELD)
{
    VkSemaphore gate = hold_green(NULL);
    pthread_t opener;
    EXPECT(!pthread_create(&opener, NULL, open_gate_shortly, (void *)&gate));
    struct chain larger =
        make_chain(chain.surface, .extent = {8, 8}, .mode = FIFO, .old = chain.handle);
    pthread_join(opener, NULL);
    destroy_chain(&chain);
    VK_OK(show_color(&larger, BLUE));
    sync_with_compositor();
    EXPECT_EQ(mock.commits, 3);
    EXPECT_EQ(mock.bare_commits, 0);
    EXPECT_EQ(mock.first_pixel, SHOWN_BLUE);
    destroy_chain_and_surface(&larger);
}

TEST(wayland, a_setting_makes_a_present_wait_for_its_own_frame, WAYLAND, .unvalidated = true,
     .environment = "VKONGL_DEBUG=readback,wait")
{
    show_red();
    VkSemaphore gate = close_gate();
    pthread_t opener;
    EXPECT(!pthread_create(&opener, NULL, open_gate_shortly, (void *)&gate));
    VK_OK(show_color(&chain, GREEN));
    sync_with_compositor();
    EXPECT_EQ(mock.first_pixel, SHOWN_GREEN);
    pthread_join(opener, NULL);
    destroy_chain_and_surface(&chain);
}

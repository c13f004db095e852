#include "gl/replay/window.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#ifdef VK_USE_PLATFORM_XCB_KHR
#include <xcb/xcb.h>
#endif

#include "gl/host/display.h"
#include "gl/replay/window_surface.h"
#include "gl/thread/context.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/spawn.h"
#include "gl/thread/turn.h"
#include "util/clock.h"

#define POLL_MICROSECONDS 500

/* It may outlive its device, so it holds copies of what it needs. */
struct gl_window {
    struct gl_window_info info;
    struct gl_caps caps;
    struct gl_egl first;
    EGLConfig config;
    bool keeps_time;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    enum gl_window_state state;
    struct swap_request request;
    bool has_request;
    bool is_stopping;
    bool is_abandoned; /* so the thread frees it */
};

/* A window's number means something else, or nothing, on another X server. */
static bool is_our_server(const struct gl_connection *connection, int server_socket)
{
    int our_socket = -1;
#ifdef VK_USE_PLATFORM_XCB_KHR
    if (connection->x11_watch && !xcb_connection_has_error(connection->x11_watch))
        our_socket = xcb_get_file_descriptor(connection->x11_watch);
#endif
    struct sockaddr_storage ours = {0}, theirs = {0};
    socklen_t our_bytes = sizeof(ours), their_bytes = sizeof(theirs);
    return our_socket >= 0 && !getpeername(our_socket, (struct sockaddr *)&ours, &our_bytes) &&
           !getpeername(server_socket, (struct sockaddr *)&theirs, &their_bytes) &&
           our_bytes == their_bytes && !memcmp(&ours, &theirs, our_bytes);
}

static void free_window(struct gl_window *window)
{
    gl_display_release(window->first.home);
    pthread_cond_destroy(&window->changed);
    pthread_mutex_destroy(&window->lock);
    free(window);
}

/* Returns false once there are no more. */
static bool take_request(struct gl_window *window, struct swap_request *request)
{
    pthread_mutex_lock(&window->lock);
    if (!window->has_request && !window->is_stopping) {
        window->state = WINDOW_IDLE;
        pthread_cond_broadcast(&window->changed);
        exit_guard_leave();
    }
    while (window->state == WINDOW_IDLE)
        pthread_cond_wait(&window->changed, &window->lock);
    const bool has_request = window->has_request;
    *request = window->request;
    window->has_request = false;
    pthread_mutex_unlock(&window->lock);
    return has_request;
}

/* Where threads take turns, no wait may be made in one. */
static void await_gpu(const struct gl_window *window, struct window_surface *surface)
{
    const uint64_t timeout_ns = gl_threads_take_turns(&window->caps) ? 0 : NS_PER_SECOND;
    for (;;) {
        gl_thread_take_turn(&window->caps);
        const bool is_read = window_surface_has_read_frame(surface, timeout_ns);
        gl_thread_end_turn(&window->caps);
        if (is_read)
            return;
        usleep(POLL_MICROSECONDS);
    }
}

static void run_thread(void *argument)
{
    struct gl_window *window = argument;
    struct window_surface surface = {0};
    struct swap_request request;
    for (bool works = true; works && take_request(window, &request);) {
        gl_thread_take_turn(&window->caps);
        if (!surface.surface)
            works = window_surface_open(&surface, &window->first, window->config, window->info.id);
        works = works && window_surface_swap(&surface, &request);
        gl_thread_end_turn(&window->caps);
        if (works)
            await_gpu(window, &surface);
    }
    /* A server grab is sat out before the turn, which the GL thread needs meanwhile. */
    if (surface.surface && gl_threads_take_turns(&window->caps))
        gl_connection_sync(&window->first.home->connection);
    gl_thread_take_turn(&window->caps);
    window_surface_close(&surface);
    gl_thread_end_turn(&window->caps);

    pthread_mutex_lock(&window->lock);
    window->state = WINDOW_ENDED;
    const bool is_abandoned = window->is_abandoned;
    pthread_cond_broadcast(&window->changed);
    pthread_mutex_unlock(&window->lock);
    if (is_abandoned)
        free_window(window);
    exit_guard_leave();
}

static VkResult choose_config(struct gl_context *context, void *argument)
{
    struct gl_window *window = argument;
    const struct gl_egl *egl = &context->egl;
    const bool is_unfit =
        QUIRK(context->caps, windows_need_8_bits) && window->info.channel_bits[0] < 8;
    if (!is_unfit && is_our_server(&egl->home->connection, window->info.server_socket))
        window->config = window_surface_choose_config(egl, &window->info);
    if (!window->config)
        return VK_ERROR_FEATURE_NOT_PRESENT;
    EGLint longest_interval = 0;
    eglGetConfigAttrib(egl->display, window->config, EGL_MAX_SWAP_INTERVAL, &longest_interval);
    /* A software GL may claim an interval, but it only sends pixels. */
    window->keeps_time =
        longest_interval > 0 && !context->caps->software && !gl_threads_take_turns(context->caps);
    window->caps = *context->caps;
    window->first = *egl;
    gl_display_retain(egl->home);
    return VK_SUCCESS;
}

struct gl_window *gl_window_create(struct gl_device *device, const struct gl_window_info *info)
{
    struct gl_window *window = calloc(1, sizeof(*window));
    if (!window)
        return NULL;
    window->info = *info;
    if (gl_device_call(device, choose_config, window) != VK_SUCCESS) {
        free(window);
        return NULL;
    }
    pthread_mutex_init(&window->lock, NULL);
    pthread_cond_init(&window->changed, NULL);
    window->state = WINDOW_BUSY;
    exit_guard_enter();
    if (gl_thread_spawn(&window->thread, "vkongl-swap", run_thread, window)) {
        exit_guard_leave();
        free_window(window);
        return NULL;
    }
    return window;
}

void *gl_window_watch_connection(const struct gl_window *window)
{
    return window->first.home->connection.x11_watch;
}

bool gl_window_keeps_time(const struct gl_window *window)
{
    return window->keeps_time;
}

static void unlock_and_wake(struct gl_window *window)
{
    if (window->state == WINDOW_IDLE) {
        exit_guard_enter();
        window->state = WINDOW_BUSY;
        pthread_cond_broadcast(&window->changed);
    }
    pthread_mutex_unlock(&window->lock);
}

void gl_window_show(struct gl_window *window, struct gl_frame *frame, struct gl_swap swap)
{
    pthread_mutex_lock(&window->lock);
    window->request =
        (struct swap_request){swap, frame->image->info.extent, frame->view, frame->fence};
    window->has_request = true;
    frame->fence = NULL;
    unlock_and_wake(window);
}

void gl_window_stop(struct gl_window *window)
{
    pthread_mutex_lock(&window->lock);
    window->is_stopping = true;
    unlock_and_wake(window);
}

enum gl_window_state gl_window_wait(struct gl_window *window, uint64_t timeout_ns)
{
    const struct timespec deadline = clock_timespec(clock_deadline_ns(timeout_ns));
    pthread_mutex_lock(&window->lock);
    while (window->state == WINDOW_BUSY &&
           pthread_cond_clockwait(&window->changed, &window->lock, CLOCK_MONOTONIC, &deadline) !=
               ETIMEDOUT) {
    }
    const enum gl_window_state state = window->state;
    pthread_mutex_unlock(&window->lock);
    return state;
}

void gl_window_destroy(struct gl_window *window)
{
    const pthread_t thread = window->thread;
    pthread_mutex_lock(&window->lock);
    const bool is_abandoned = window->is_abandoned = window->state != WINDOW_ENDED;
    pthread_mutex_unlock(&window->lock);
    if (is_abandoned) {
        pthread_detach(thread);
    } else {
        pthread_join(thread, NULL);
        free_window(window);
    }
}

/* Wayland surfaces, fed through wl_shm. Our objects live on an event queue of their own, so that
 * neither we nor the program ever run the other's handlers. */
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include "util/clock.h"
#include "util/log.h"
#include "wsi/surface.h"

#define COMPOSITOR_GONE() FAIL(VK_ERROR_SURFACE_LOST_KHR, "the Wayland connection has failed")

/* A compositor may hold one that is shown, one that is going and one that is to come. */
#define MAX_BUFFERS 4

/* A hidden window gets no frame callbacks, and a present has to return. */
#define FRAME_TIMEOUT_MS 500
#define RELEASE_TIMEOUT_MS 10000

struct buffer {
    struct wl_buffer *handle; /* made at first need */
    void *pixels;
    bool busy;
};

struct wayland_canvas {
    struct canvas base;
    struct wl_event_queue *queue;
    struct wl_surface *surface; /* a wrapper of the program's, on our queue */
    struct wl_shm *shm;
    struct wl_callback *frame; /* pending until the last frame has been shown */
    struct buffer buffers[MAX_BUFFERS];
    struct buffer *next;
};

static size_t buffer_bytes(const struct wayland_canvas *canvas)
{
    return sizeof(uint32_t) * canvas->base.info.extent.width * canvas->base.info.extent.height;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    struct wayland_canvas *canvas = data;
    if (!canvas->shm && !strcmp(interface, wl_shm_interface.name))
        canvas->shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
}

static void on_global_remove(void *data, struct wl_registry *registry, uint32_t name)
{
}

static void on_release(void *data, struct wl_buffer *handle)
{
    struct buffer *buffer = data;
    buffer->busy = false;
}

static void forget_frame(struct wayland_canvas *canvas)
{
    if (canvas->frame)
        wl_callback_destroy(canvas->frame);
    canvas->frame = NULL;
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time_ms)
{
    forget_frame(data);
}

static const struct wl_registry_listener registry_listener = {on_global, on_global_remove};
static const struct wl_buffer_listener buffer_listener = {on_release};
static const struct wl_callback_listener frame_listener = {on_frame};

static void *wrap_on_queue(void *proxy, struct wl_event_queue *queue)
{
    struct wl_proxy *wrapper = queue ? wl_proxy_create_wrapper(proxy) : NULL;
    if (wrapper)
        wl_proxy_set_queue(wrapper, queue);
    return wrapper;
}

static VkResult bind_shm(struct wayland_canvas *canvas)
{
    struct wl_display *display = canvas->base.window.connection;
    struct wl_display *wrapper = wrap_on_queue(display, canvas->queue);
    if (!wrapper)
        return OUT_OF_HOST_MEMORY();
    struct wl_registry *registry = wl_display_get_registry(wrapper);
    wl_proxy_wrapper_destroy(wrapper);
    if (!registry)
        return COMPOSITOR_GONE();
    wl_registry_add_listener(registry, &registry_listener, canvas);
    wl_display_roundtrip_queue(display, canvas->queue);
    wl_registry_destroy(registry);
    return canvas->shm ? VK_SUCCESS : COMPOSITOR_GONE();
}

static VkResult wayland_open(struct canvas *base)
{
    struct wayland_canvas *canvas = CONTAINER_OF(base, struct wayland_canvas, base);
    canvas->queue = wl_display_create_queue(base->window.connection);
    canvas->surface = wrap_on_queue((void *)base->window.id, canvas->queue);
    return canvas->surface ? bind_shm(canvas) : OUT_OF_HOST_MEMORY();
}

static void share_buffer(struct wayland_canvas *canvas, struct buffer *buffer, int file)
{
    const struct canvas_info *info = &canvas->base.info;
    struct wl_shm_pool *pool = wl_shm_create_pool(canvas->shm, file, (int32_t)buffer_bytes(canvas));
    if (!pool)
        return;
    int32_t width = (int32_t)info->extent.width, height = (int32_t)info->extent.height;
    buffer->handle =
        wl_shm_pool_create_buffer(pool, 0, width, height, 4 * width,
                                  info->opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888);
    wl_shm_pool_destroy(pool);
    if (buffer->handle)
        wl_buffer_add_listener(buffer->handle, &buffer_listener, buffer);
}

static VkResult create_buffer(struct wayland_canvas *canvas, struct buffer *buffer)
{
    const size_t size_bytes = buffer_bytes(canvas);
    int file = memfd_create("vkongl-frame", MFD_CLOEXEC);
    if (file < 0)
        return OUT_OF_HOST_MEMORY();
    buffer->pixels = ftruncate(file, (off_t)size_bytes)
                         ? MAP_FAILED
                         : mmap(NULL, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (buffer->pixels != MAP_FAILED) {
        share_buffer(canvas, buffer, file);
        if (!buffer->handle)
            munmap(buffer->pixels, size_bytes);
    }
    close(file);
    return buffer->handle ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
}

/* Handles the events that arrive within the timeout. Returns false if the connection has failed. */
static bool dispatch(struct wayland_canvas *canvas, int timeout_ms)
{
    struct wl_display *display = canvas->base.window.connection;
    if (!wl_display_prepare_read_queue(display, canvas->queue)) {
        struct pollfd socket = {.fd = wl_display_get_fd(display), .events = POLLIN};
        if (wl_display_flush(display) < 0 && errno == EAGAIN)
            socket.events |= POLLOUT;
        if (poll(&socket, 1, timeout_ms) > 0 && (socket.revents & ~POLLOUT))
            wl_display_read_events(display);
        else
            wl_display_cancel_read(display);
    }
    return wl_display_dispatch_queue_pending(display, canvas->queue) >= 0;
}

static VkResult dispatch_until(struct wayland_canvas *canvas,
                               bool (*ready)(struct wayland_canvas *canvas), int timeout_ms)
{
    const uint64_t start_ns = clock_now_ns();
    for (int wait_ms = 0; dispatch(canvas, wait_ms);) {
        wait_ms = timeout_ms - (int)((clock_now_ns() - start_ns) / 1000000);
        if (ready(canvas))
            return VK_SUCCESS;
        if (wait_ms <= 0)
            return VK_TIMEOUT;
    }
    return COMPOSITOR_GONE();
}

static bool find_free_buffer(struct wayland_canvas *canvas)
{
    for (canvas->next = canvas->buffers; canvas->next < canvas->buffers + MAX_BUFFERS;
         canvas->next++) {
        if (!canvas->next->busy)
            return true;
    }
    return false;
}

static VkResult wayland_prepare(struct canvas *base)
{
    struct wayland_canvas *canvas = CONTAINER_OF(base, struct wayland_canvas, base);
    VkResult result = dispatch_until(canvas, find_free_buffer, RELEASE_TIMEOUT_MS);
    if (result == VK_TIMEOUT)
        return FAIL(VK_ERROR_OUT_OF_DATE_KHR, "the Wayland compositor gives no buffer back");
    if (result == VK_SUCCESS && !canvas->next->handle)
        result = create_buffer(canvas, canvas->next);
    if (result == VK_SUCCESS)
        base->pixels = canvas->next->pixels;
    return result;
}

static bool last_frame_is_shown(struct wayland_canvas *canvas)
{
    return !canvas->frame;
}

static VkResult wayland_show(struct canvas *base)
{
    struct wayland_canvas *canvas = CONTAINER_OF(base, struct wayland_canvas, base);
    if (base->info.paced) {
        VkResult result = dispatch_until(canvas, last_frame_is_shown, FRAME_TIMEOUT_MS);
        if (result < 0)
            return result;
        forget_frame(canvas);
        canvas->frame = wl_surface_frame(canvas->surface);
        if (canvas->frame)
            wl_callback_add_listener(canvas->frame, &frame_listener, canvas);
    }
    canvas->next->busy = true;
    wl_surface_attach(canvas->surface, canvas->next->handle, 0, 0);
    wl_surface_damage(canvas->surface, 0, 0, INT32_MAX, INT32_MAX);
    wl_surface_commit(canvas->surface);
    bool failed = wl_display_flush(base->window.connection) < 0 && errno != EAGAIN;
    return failed ? COMPOSITOR_GONE() : VK_SUCCESS;
}

static void wayland_close(struct canvas *base)
{
    struct wayland_canvas *canvas = CONTAINER_OF(base, struct wayland_canvas, base);
    for (size_t i = 0; i < MAX_BUFFERS && canvas->buffers[i].handle; i++) {
        wl_buffer_destroy(canvas->buffers[i].handle);
        munmap(canvas->buffers[i].pixels, buffer_bytes(canvas));
    }
    forget_frame(canvas);
    if (canvas->shm)
        wl_shm_destroy(canvas->shm);
    if (canvas->surface)
        wl_proxy_wrapper_destroy(canvas->surface);
    if (canvas->queue)
        wl_event_queue_destroy(canvas->queue);
}

static VkResult wayland_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    traits->presentable = true;
    traits->composite_alpha =
        VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    return wl_display_get_error(window->connection) ? COMPOSITOR_GONE() : VK_SUCCESS;
}

const struct window_system wayland_system = {
    .get_traits = wayland_get_traits,
    .canvas_bytes = sizeof(struct wayland_canvas),
    .open = wayland_open,
    .prepare = wayland_prepare,
    .show = wayland_show,
    .close = wayland_close,
};

#include "wsi/wayland/link.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

#include "util/clock.h"
#include "wsi/wayland/linux_dmabuf.h"

struct layout {
    uint32_t fourcc;
    uint64_t modifier;
};

static void on_format(void *data, struct zwp_linux_dmabuf_v1 *dma_buf, uint32_t fourcc)
{
}

static void on_modifier(void *data, struct zwp_linux_dmabuf_v1 *dma_buf, uint32_t fourcc,
                        uint32_t high, uint32_t low)
{
    struct wayland_link *link = data;
    struct layout *layout = ARRAY_ADD(&link->layouts, struct layout);
    if (layout)
        *layout = (struct layout){fourcc, (uint64_t)high << 32 | low};
}

bool wayland_link_takes(const struct wayland_link *link, uint32_t fourcc, uint64_t modifier)
{
    const struct layout *layouts = link->layouts.items;
    for (size_t i = 0; i < link->layouts.count; i++) {
        if (layouts[i].fourcc == fourcc && layouts[i].modifier == modifier)
            return true;
    }
    return false;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    static const struct zwp_linux_dmabuf_v1_listener dma_buf_listener = {on_format, on_modifier};
    const uint32_t dma_buf_version = ZWP_LINUX_DMABUF_V1_MODIFIER_SINCE_VERSION;
    struct wayland_link *link = data;
    if (!link->shm && !strcmp(interface, wl_shm_interface.name))
        link->shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
    if (!link->dma_buf && !strcmp(interface, zwp_linux_dmabuf_v1_interface.name) &&
        version >= dma_buf_version) {
        link->dma_buf =
            wl_registry_bind(registry, name, &zwp_linux_dmabuf_v1_interface, dma_buf_version);
        if (link->dma_buf)
            zwp_linux_dmabuf_v1_add_listener(link->dma_buf, &dma_buf_listener, link);
    }
}

static void on_global_remove(void *data, struct wl_registry *registry, uint32_t name)
{
}

static void *wrap_on_queue(void *proxy, struct wl_event_queue *queue)
{
    struct wl_proxy *wrapper = queue ? wl_proxy_create_wrapper(proxy) : NULL;
    if (wrapper)
        wl_proxy_set_queue(wrapper, queue);
    return wrapper;
}

static VkResult bind_globals(struct wayland_link *link)
{
    static const struct wl_registry_listener listener = {on_global, on_global_remove};
    struct wl_display *wrapper = wrap_on_queue(link->display, link->queue);
    if (!wrapper)
        return OUT_OF_HOST_MEMORY();
    struct wl_registry *registry = wl_display_get_registry(wrapper);
    wl_proxy_wrapper_destroy(wrapper);
    if (!registry)
        return COMPOSITOR_GONE();
    wl_registry_add_listener(registry, &listener, link);
    wl_display_roundtrip_queue(link->display, link->queue);
    wl_registry_destroy(registry);
    if (link->dma_buf)
        wl_display_roundtrip_queue(link->display, link->queue);
    return link->shm ? VK_SUCCESS : COMPOSITOR_GONE();
}

VkResult wayland_link_open(struct wayland_link *link, const struct wsi_window *window)
{
    link->display = window->connection;
    link->queue = wl_display_create_queue(link->display);
    link->surface = wrap_on_queue((void *)window->id, link->queue);
    return link->surface ? bind_globals(link) : OUT_OF_HOST_MEMORY();
}

void wayland_link_close(struct wayland_link *link)
{
    array_finish(&link->layouts);
    if (link->dma_buf)
        zwp_linux_dmabuf_v1_destroy(link->dma_buf);
    if (link->shm)
        wl_shm_destroy(link->shm);
    if (link->surface)
        wl_proxy_wrapper_destroy(link->surface);
    if (link->queue)
        wl_event_queue_destroy(link->queue);
}

/* Handles the events that arrive within the timeout. Returns false if the connection has failed. */
static bool dispatch(struct wayland_link *link, int timeout_ms)
{
    struct wl_display *display = link->display;
    if (!wl_display_prepare_read_queue(display, link->queue)) {
        struct pollfd socket = {.fd = wl_display_get_fd(display), .events = POLLIN};
        if (wl_display_flush(display) < 0 && errno == EAGAIN)
            socket.events |= POLLOUT;
        if (poll(&socket, 1, timeout_ms) > 0 && (socket.revents & ~POLLOUT))
            wl_display_read_events(display);
        else
            wl_display_cancel_read(display);
    }
    return wl_display_dispatch_queue_pending(display, link->queue) >= 0;
}

VkResult wayland_link_wait(struct wayland_link *link, bool (*ready)(void *argument), void *argument,
                           int timeout_ms)
{
    const uint64_t start_ns = clock_now_ns();
    for (int wait_ms = 0; dispatch(link, wait_ms);) {
        wait_ms = timeout_ms - (int)((clock_now_ns() - start_ns) / 1000000);
        if (ready(argument))
            return VK_SUCCESS;
        if (wait_ms <= 0)
            return VK_TIMEOUT;
    }
    return COMPOSITOR_GONE();
}

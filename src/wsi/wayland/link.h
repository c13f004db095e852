/* Our part of the program's Wayland connection. Our objects live on an event queue of their own, so
 * that neither we nor the program ever run the other's handlers. */
#pragma once

#include <wayland-client.h>

#include "util/array.h"
#include "util/log.h"
#include "wsi/surface.h"

#define COMPOSITOR_GONE() FAIL(VK_ERROR_SURFACE_LOST_KHR, "the Wayland connection has failed")

struct wayland_link {
    struct wl_display *display;
    struct wl_event_queue *queue;
    struct wl_surface *surface; /* a wrapper of the program's, on our queue */
    struct wl_shm *shm;
    struct zwp_linux_dmabuf_v1 *dma_buf; /* optional */
    struct array layouts;                /* of the dma-bufs that the compositor takes */
};

/* It starts zeroed. close() also follows an open() that failed. */
VkResult wayland_link_open(struct wayland_link *link, const struct wsi_window *window);
void wayland_link_close(struct wayland_link *link);

bool wayland_link_takes(const struct wayland_link *link, uint32_t fourcc, uint64_t modifier);

/* Handles events until ready() holds. Returns VK_TIMEOUT if it does not in time. */
VkResult wayland_link_wait(struct wayland_link *link, bool (*ready)(void *argument), void *argument,
                           int timeout_ms);

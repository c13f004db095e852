/* A ring of images, and their way to a window.
 *
 * A present is a job in the queue's order. With an EGL surface the job draws and swaps, and the
 * program does not wait for it. Otherwise it reads the image back, and the presenting thread waits
 * and hands the pixels over itself: Wayland's commit has to happen inside the program's call. */
#pragma once

#include "wsi/surface.h"

#define MIN_SWAPCHAIN_IMAGES 2
#define MAX_SWAPCHAIN_IMAGES 16

enum image_owner {
    OWNER_NONE,
    OWNER_PROGRAM,
    OWNER_QUEUE,
};

struct swapchain_image {
    struct gl_job present;
    struct wsi_swapchain *swapchain;
    struct gl_image *gl;
    _Atomic enum image_owner owner;
};

/* From the system heap: on a lost device, a queued present may outlive the destroying call. */
struct wsi_swapchain {
    atomic_uint references;
    struct gl_device *device;
    struct wsi_surface *surface; /* NULL once it is retired */
    VkExtent2D extent;
    VkPresentModeKHR mode;
    _Atomic VkResult status; /* the first error, which every later call repeats */

    /* At most one of these two. */
    struct gl_window *window;
    struct canvas *canvas;

    atomic_uint queued_count;
    uint64_t shown_ns; /* when the GL thread last swapped */
    uint32_t next_image;
    uint32_t image_count;
    struct swapchain_image images[MAX_SWAPCHAIN_IMAGES];
};

VkResult wsi_swapchain_create(struct gl_device *device, struct wsi_surface *surface,
                              const VkSwapchainCreateInfoKHR *info, bool force_read_back,
                              struct wsi_swapchain **created);
void wsi_swapchain_destroy(struct wsi_swapchain *swapchain);

/* Shows what is queued, and lets go of the surface. The images live on. */
void wsi_swapchain_retire(struct wsi_swapchain *swapchain);

/* For a surface that is destroyed first. It does not touch the device, which may be gone too. */
void wsi_swapchain_orphan(struct wsi_swapchain *swapchain);

/* The image is ready at once: whatever the program submits next runs after its last present. */
VkResult wsi_swapchain_acquire(struct wsi_swapchain *swapchain, uint64_t timeout_ns,
                               uint32_t *index);
VkResult wsi_swapchain_present(struct wsi_swapchain *swapchain, uint32_t index);

/* A ring of images, and their way to a window. */
#pragma once

#include "wsi/holdover.h"

#define MIN_SWAPCHAIN_IMAGES 2
#define MAX_SWAPCHAIN_IMAGES 16

struct swapchain_image {
    struct gl_job prepare;
    struct wsi_swapchain *swapchain;
    struct gl_frame frame;
    enum frame_use use;
    struct present present; /* its last one */
    bool is_acquired;
};

/* From the system heap: its jobs may outlive the destroying call. */
struct wsi_swapchain {
    atomic_uint references;
    struct gl_job finish;
    struct gl_device *device;
    struct wsi_surface *surface; /* NULL once it is retired */
    struct output *output;       /* likewise */
    struct presenter presenter;
    struct holdover holdover;
    VkExtent2D extent;
    VkPresentModeKHR mode;
    bool is_in_step; /* the window holds all of the last frame, so that damage is enough */

    uint32_t next_image;
    uint32_t image_count;
    struct swapchain_image images[MAX_SWAPCHAIN_IMAGES];
};

VkResult wsi_swapchain_create(struct gl_device *device, struct wsi_surface *surface,
                              const VkSwapchainCreateInfoKHR *info, uint32_t debug_flags,
                              struct wsi_swapchain **created);
void wsi_swapchain_destroy(struct wsi_swapchain *swapchain);

/* Shows what is queued, and lets go of the surface. The images live on. */
void wsi_swapchain_retire(struct wsi_swapchain *swapchain);

/* For a surface that is destroyed first. It does not touch the device, which may be gone too. */
void wsi_swapchain_orphan(struct wsi_swapchain *swapchain);

/* The image is ready at once: its last present is over, and so is all that came before that. */
VkResult wsi_swapchain_acquire(struct wsi_swapchain *swapchain, uint64_t timeout_ns,
                               uint32_t *index);
void wsi_swapchain_release(struct wsi_swapchain *swapchain, uint32_t index);

struct wsi_present_info {
    uint32_t index;
    uint64_t id;                      /* or 0 */
    const VkPresentRegionKHR *region; /* optional */
    const VkPresentModeKHR *mode;     /* optional; it holds for later presents too */
};

/* Even a present that is refused gives its image back and takes a place in the queue, whose serial
 * it writes. Only a lack of memory leaves all as it was. */
VkResult wsi_swapchain_present(struct wsi_swapchain *swapchain, const struct wsi_present_info *info,
                               uint64_t *serial);
VkResult wsi_swapchain_wait(struct wsi_swapchain *swapchain, uint64_t id, uint64_t timeout_ns);

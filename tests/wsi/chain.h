/* A swapchain, and frames to put through it. */
#pragma once

#include "support/test.h"

/* Given to make_chain(), a member left out takes its default. */
struct chain {
    VkSurfaceKHR surface;
    VkFormat format;                   /* B8G8R8A8_UNORM */
    VkExtent2D extent;                 /* the surface's, or 4x4 */
    VkPresentModeKHR mode;             /* always to be given */
    VkCompositeAlphaFlagBitsKHR alpha; /* opaque */
    VkImageUsageFlags usage;           /* beside attachment and transfers */
    VkFormat view_format;              /* makes it mutable, with this second format */
    VkSwapchainKHR old;
    const VkPresentModeKHR *other_mode; /* that a present may change to */
    const void *present_next;           /* extends each VkPresentInfoKHR */

    VkSwapchainKHR handle;
    uint32_t image_count;
    VkImage images[16];
};

#define INSTANCE_COMMAND(name) ((PFN_##name)vkGetInstanceProcAddr(t.instance, #name))

#define FIFO VK_PRESENT_MODE_FIFO_KHR
#define MAILBOX VK_PRESENT_MODE_MAILBOX_KHR
#define RELAXED VK_PRESENT_MODE_FIFO_RELAXED_KHR
#define IMMEDIATE VK_PRESENT_MODE_IMMEDIATE_KHR

#define make_chain(...) create_chain((struct chain){__VA_ARGS__})
struct chain create_chain(struct chain chain);
VkResult try_create_chain(struct chain *chain);
/* Destroys the swapchain, and then also its surface. */
void destroy_chain(const struct chain *chain);
void destroy_chain_and_surface(const struct chain *chain);

/* Waits for the image too. */
VkResult try_acquire(const struct chain *chain, uint64_t timeout_ns, uint32_t *index);
/* Records the image's move to the GENERAL layout, and gives it a view. */
struct image begin_frame(const struct chain *chain, uint32_t index);
/* Records its move to the layout for presenting. */
void finish_image(const struct chain *chain, uint32_t index);
/* Finishes the image, submits what is recorded and presents after it, by way of a semaphore. */
VkResult end_frame(const struct chain *chain, uint32_t index);

/* Holds up the queue until the timeline that it returns is given the value 1. */
VkSemaphore close_gate(void);

/* Acquires, clears to 0xRRGGBBAA and presents. Returns the first error, or the present's result. */
VkResult show_color(const struct chain *chain, uint32_t color);

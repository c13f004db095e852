/* The GLFW window, its swapchain and its mouse. */
#pragma once

#include "viewer/renderer.h"

enum {
    MAX_SWAPCHAIN_IMAGES = 16
};

struct window {
    struct GLFWwindow *handle;
    struct renderer *renderer;
    VkSurfaceKHR surface;

    VkSwapchainKHR swapchain;
    bool stale;
    uint32_t image_count;
    struct image images[MAX_SWAPCHAIN_IMAGES];
    VkSemaphore drawn[MAX_SWAPCHAIN_IMAGES];

    uint32_t slot;
    struct frame {
        VkCommandBuffer commands;
        VkSemaphore acquired;
        VkFence done;
    } frames[FRAMES_IN_FLIGHT];

    struct camera *camera;
    double cursor_x, cursor_y;
    double title_time;
    uint32_t frames_since_title;
};

/* Returns false when there is no display. Else adds the surface extensions to `needs`. */
bool window_system_init(struct gpu_needs *needs);
void window_open(struct window *window, struct renderer *renderer, struct camera *camera);
void window_close(struct window *window);
/* Moves the camera, follows a resize, and returns false once the user has closed the window. */
bool window_poll(struct window *window);
void window_draw(struct window *window, const struct scene *scene);

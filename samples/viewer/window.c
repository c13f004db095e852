#include "viewer/window.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdio.h>
#include <stdlib.h>

bool window_system_init(struct gpu_needs *needs)
{
    if (!getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY"))
        return false;
#ifdef GLFW_PLATFORM_X11
    if (!getenv("WAYLAND_DISPLAY"))
        glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
    if (!glfwInit())
        return false;
    needs->surface_extensions = glfwGetRequiredInstanceExtensions(&needs->surface_extension_count);
    if (!needs->surface_extensions)
        die("No Vulkan driver can present to this display.");
    return true;
}

static float clamp(float value, float low, float high)
{
    return fminf(fmaxf(value, low), high);
}

static void on_cursor(GLFWwindow *handle, double x, double y)
{
    struct window *window = glfwGetWindowUserPointer(handle);
    struct camera *camera = window->camera;
    if (glfwGetMouseButton(handle, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS) {
        camera->yaw -= 0.005f * (float)(x - window->cursor_x);
        camera->pitch = clamp(camera->pitch + 0.005f * (float)(y - window->cursor_y), 0.05f, 1.5f);
    }
    window->cursor_x = x;
    window->cursor_y = y;
}

static void on_scroll(GLFWwindow *handle, double x, double y)
{
    struct window *window = glfwGetWindowUserPointer(handle);
    window->camera->distance = clamp(window->camera->distance * powf(0.9f, (float)y), 8, 60);
}

static void on_resize(GLFWwindow *handle, int width, int height)
{
    struct window *window = glfwGetWindowUserPointer(handle);
    window->stale = true;
}

static VkSemaphore create_semaphore(const struct gpu *gpu)
{
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkSemaphore semaphore;
    CHECK(vkCreateSemaphore(gpu->device, &info, NULL, &semaphore));
    return semaphore;
}

static void destroy_swapchain(struct window *window)
{
    const struct gpu *gpu = window->renderer->gpu;
    CHECK(vkDeviceWaitIdle(gpu->device));
    for (uint32_t i = 0; i < window->image_count; i++) {
        image_destroy(gpu, &window->images[i]);
        vkDestroySemaphore(gpu->device, window->drawn[i], NULL);
    }
    vkDestroySwapchainKHR(gpu->device, window->swapchain, NULL);
}

static void adopt_swapchain(struct window *window, VkSwapchainKHR swapchain)
{
    const struct gpu *gpu = window->renderer->gpu;
    VkImage images[MAX_SWAPCHAIN_IMAGES];
    window->swapchain = swapchain;
    window->image_count = MAX_SWAPCHAIN_IMAGES;
    CHECK(vkGetSwapchainImagesKHR(gpu->device, swapchain, &window->image_count, images));
    for (uint32_t i = 0; i < window->image_count; i++) {
        window->images[i] = image_wrap(gpu, images[i], COLOR_FORMAT);
        window->drawn[i] = create_semaphore(gpu);
    }
}

static void renew_swapchain(struct window *window)
{
    const struct gpu *gpu = window->renderer->gpu;
    VkSurfaceCapabilitiesKHR surface;
    CHECK(
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu->physical_device, window->surface, &surface));
    /* On Wayland the swapchain decides the window's size. */
    if (surface.currentExtent.width == UINT32_MAX) {
        int width, height;
        glfwGetFramebufferSize(window->handle, &width, &height);
        surface.currentExtent = (VkExtent2D){width, height};
    }
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = window->surface,
        .minImageCount = surface.minImageCount,
        .imageFormat = COLOR_FORMAT,
        .imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
        .imageExtent = surface.currentExtent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = surface.currentTransform,
        .compositeAlpha = surface.supportedCompositeAlpha & -surface.supportedCompositeAlpha,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .clipped = true,
        .oldSwapchain = window->swapchain,
    };
    VkSwapchainKHR swapchain;
    CHECK(vkCreateSwapchainKHR(gpu->device, &info, NULL, &swapchain));
    destroy_swapchain(window);
    adopt_swapchain(window, swapchain);
    renderer_resize(window->renderer, info.imageExtent);
    window->stale = false;
}

void window_open(struct window *window, struct renderer *renderer, struct camera *camera)
{
    const struct gpu *gpu = renderer->gpu;
    *window = (struct window){.renderer = renderer, .camera = camera, .stale = true};
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    window->handle = glfwCreateWindow((int)renderer->extent.width, (int)renderer->extent.height,
                                      "vkongl viewer", NULL, NULL);
    if (!window->handle)
        die("Cannot open a window.");
    glfwSetWindowUserPointer(window->handle, window);
    glfwSetCursorPosCallback(window->handle, on_cursor);
    glfwSetScrollCallback(window->handle, on_scroll);
    glfwSetFramebufferSizeCallback(window->handle, on_resize);
    CHECK(glfwCreateWindowSurface(gpu->instance, window->handle, NULL, &window->surface));

    VkBool32 supported;
    CHECK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu->physical_device, gpu->queue_family,
                                               window->surface, &supported));
    if (!supported)
        die("%s cannot present to this window.", gpu->properties.deviceName);

    const VkFenceCreateInfo signaled = {
        .sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO,
        .flags = VK_FENCE_CREATE_SIGNALED_BIT,
    };
    for (struct frame *frame = window->frames; frame < window->frames + FRAMES_IN_FLIGHT; frame++) {
        frame->commands = gpu_allocate_commands(gpu);
        frame->acquired = create_semaphore(gpu);
        CHECK(vkCreateFence(gpu->device, &signaled, NULL, &frame->done));
    }
    window->title_time = glfwGetTime();
}

void window_close(struct window *window)
{
    const struct gpu *gpu = window->renderer->gpu;
    destroy_swapchain(window);
    for (struct frame *frame = window->frames; frame < window->frames + FRAMES_IN_FLIGHT; frame++) {
        vkDestroySemaphore(gpu->device, frame->acquired, NULL);
        vkDestroyFence(gpu->device, frame->done, NULL);
    }
    vkDestroySurfaceKHR(gpu->instance, window->surface, NULL);
    glfwTerminate();
}

bool window_poll(struct window *window)
{
    glfwPollEvents();
    if (glfwWindowShouldClose(window->handle) || glfwGetKey(window->handle, GLFW_KEY_ESCAPE))
        return false;
    if (window->stale)
        renew_swapchain(window);
    return true;
}

static void count_frame(struct window *window)
{
    const double elapsed = glfwGetTime() - window->title_time;
    window->frames_since_title++;
    if (elapsed < 0.5)
        return;
    char title[VK_MAX_PHYSICAL_DEVICE_NAME_SIZE + 64];
    snprintf(title, sizeof(title), "%.1f fps, %d objects, %s", window->frames_since_title / elapsed,
             OBJECT_COUNT, window->renderer->gpu->properties.deviceName);
    glfwSetWindowTitle(window->handle, title);
    window->title_time += elapsed;
    window->frames_since_title = 0;
}

/* Returns whether the call took effect. */
static bool check_swapchain(struct window *window, VkResult result, const char *call)
{
    window->stale |= result == VK_SUBOPTIMAL_KHR || result == VK_ERROR_OUT_OF_DATE_KHR;
    if (result != VK_ERROR_OUT_OF_DATE_KHR)
        check_result(result, call);
    return result >= 0;
}

static void submit_and_present(struct window *window, const struct frame *frame, uint32_t index)
{
    const struct gpu *gpu = window->renderer->gpu;
    const VkSubmitInfo submit = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &frame->acquired,
        .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
        .commandBufferCount = 1,
        .pCommandBuffers = &frame->commands,
        .signalSemaphoreCount = 1,
        .pSignalSemaphores = &window->drawn[index],
    };
    CHECK(vkResetFences(gpu->device, 1, &frame->done));
    CHECK(vkQueueSubmit(gpu->queue, 1, &submit, frame->done));

    const VkPresentInfoKHR present = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &window->drawn[index],
        .swapchainCount = 1,
        .pSwapchains = &window->swapchain,
        .pImageIndices = &index,
    };
    check_swapchain(window, vkQueuePresentKHR(gpu->queue, &present), "vkQueuePresentKHR");
}

void window_draw(struct window *window, const struct scene *scene)
{
    VkDevice device = window->renderer->gpu->device;
    const struct frame *frame = &window->frames[window->slot];
    CHECK(vkWaitForFences(device, 1, &frame->done, true, UINT64_MAX));

    uint32_t index;
    const VkResult result = vkAcquireNextImageKHR(device, window->swapchain, UINT64_MAX,
                                                  frame->acquired, VK_NULL_HANDLE, &index);
    if (!check_swapchain(window, result, "vkAcquireNextImageKHR"))
        return;
    renderer_record(window->renderer, begin_commands(frame->commands), window->slot, scene,
                    &window->images[index], VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    CHECK(vkEndCommandBuffer(frame->commands));
    submit_and_present(window, frame, index);
    window->slot = (window->slot + 1) % FRAMES_IN_FLIGHT;
    count_frame(window);
}

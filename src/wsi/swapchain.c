#include "wsi/swapchain.h"

#include <stdlib.h>

#include "gl/replay/queue.h"
#include "util/clock.h"
#include "util/log.h"

#define MAILBOX_PERIOD_NS (NS_PER_SECOND / 60)

static void unref(struct wsi_swapchain *swapchain)
{
    if (atomic_fetch_sub(&swapchain->references, 1) == 1)
        free(swapchain);
}

/* Keeps the first error, and returns it. */
static VkResult note_status(struct wsi_swapchain *swapchain, VkResult result)
{
    VkResult first = VK_SUCCESS;
    return atomic_compare_exchange_strong(&swapchain->status, &first, result) ? result : first;
}

/* EGL has no mailbox mode, so we drop a frame whose successor is already waiting. One a period
 * still gets through, or a program that keeps the queue full would show nothing. */
static bool is_replaced(const struct wsi_swapchain *swapchain)
{
    return swapchain->mode == VK_PRESENT_MODE_MAILBOX_KHR && swapchain->queued_count > 1 &&
           clock_now_ns() - swapchain->shown_ns < MAILBOX_PERIOD_NS;
}

static void send_image(struct gl_context *context, struct wsi_swapchain *swapchain,
                       struct gl_image *image)
{
    if (swapchain->canvas) {
        gl_window_read_back(context, image, swapchain->canvas->pixels);
    } else if (swapchain->window && !is_replaced(swapchain)) {
        if (!gl_window_show(context, swapchain->window, image) && swapchain->status == VK_SUCCESS)
            note_status(swapchain, FAIL(VK_ERROR_SURFACE_LOST_KHR, "the window has gone"));
        swapchain->shown_ns = clock_now_ns();
    }
}

static void run_present(struct gl_context *context, struct gl_job *job)
{
    struct swapchain_image *image = CONTAINER_OF(job, struct swapchain_image, present);
    struct wsi_swapchain *swapchain = image->swapchain;
    if (!gl_device_is_lost(swapchain->device))
        send_image(context, swapchain, image->gl);
    image->owner = OWNER_NONE;
    swapchain->queued_count--;
    gl_device_notify(swapchain->device);
    unref(swapchain);
}

static bool is_drained(void *argument)
{
    const struct wsi_swapchain *swapchain = argument;
    return !swapchain->queued_count;
}

static VkResult drain(struct wsi_swapchain *swapchain)
{
    return gl_device_wait(swapchain->device, is_drained, swapchain, UINT64_MAX);
}

static VkResult create_images(struct wsi_swapchain *swapchain, const VkSwapchainCreateInfoKHR *info)
{
    const bool is_mutable = info->flags & VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    const struct gl_image_info image_info = {
        .flags = is_mutable
                     ? VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT
                     : 0,
        .type = VK_IMAGE_TYPE_2D,
        .format = info->imageFormat,
        .extent = {info->imageExtent.width, info->imageExtent.height, 1},
        .levels = 1,
        .layers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .tiling = VK_IMAGE_TILING_OPTIMAL,
        .usage = info->imageUsage,
    };
    const uint32_t count =
        MIN(MAX(info->minImageCount, MIN_SWAPCHAIN_IMAGES), MAX_SWAPCHAIN_IMAGES);
    VkResult result = VK_SUCCESS;
    while (swapchain->image_count < count && result == VK_SUCCESS) {
        struct gl_image *gl = gl_image_create(&image_info);
        if (!gl)
            return OUT_OF_HOST_MEMORY();
        swapchain->images[swapchain->image_count++] =
            (struct swapchain_image){.present.run = run_present, .swapchain = swapchain, .gl = gl};
        result = gl_image_bind(swapchain->device, gl, NULL, 0);
    }
    return result;
}

struct window_request {
    struct gl_window_info info;
    struct gl_window **window;
};

static VkResult create_window(struct gl_context *context, void *argument)
{
    const struct window_request *request = argument;
    *request->window = gl_window_create(context, &request->info);
    return VK_SUCCESS;
}

/* Succeeds with no window where EGL cannot serve. */
static VkResult try_egl(struct wsi_swapchain *swapchain, const struct wsi_window *window,
                        bool opaque)
{
    struct window_request request = {
        .info = {.opaque = opaque, .vsync = swapchain->mode != VK_PRESENT_MODE_IMMEDIATE_KHR},
        .window = &swapchain->window,
    };
    VkResult result = window->system->describe_for_egl(window, &request.info);
    if (result == VK_SUCCESS)
        result = gl_device_call(swapchain->device, create_window, &request);
    if (result == VK_SUCCESS && !swapchain->window)
        log_message(LOG_INFO, "EGL cannot draw into this window, so frames are read back");
    return result;
}

static VkResult open_canvas(struct wsi_swapchain *swapchain, const struct wsi_window *window,
                            bool opaque)
{
    struct canvas *canvas = calloc(1, window->system->canvas_bytes);
    if (!canvas)
        return OUT_OF_HOST_MEMORY();
    canvas->window = *window;
    canvas->info = (struct canvas_info){
        .extent = swapchain->extent,
        .opaque = opaque,
        .paced = swapchain->mode == VK_PRESENT_MODE_FIFO_KHR,
    };
    swapchain->canvas = canvas;
    return window->system->open(canvas);
}

static VkResult connect_window(struct wsi_swapchain *swapchain, bool opaque, bool force_read_back)
{
    const struct wsi_window *window = &swapchain->surface->window;
    struct window_traits traits;
    VkResult result = window->system->get_traits(window, &traits);
    if (result == VK_SUCCESS && !traits.presentable)
        return FAIL(VK_ERROR_INITIALIZATION_FAILED, "the window has no 8-bit true-colour visual");
    if (result == VK_SUCCESS && window->system->describe_for_egl && !force_read_back)
        result = try_egl(swapchain, window, opaque);
    if (result == VK_SUCCESS && window->system->open && !swapchain->window)
        result = open_canvas(swapchain, window, opaque);
    return result;
}

VkResult wsi_swapchain_create(struct gl_device *device, struct wsi_surface *surface,
                              const VkSwapchainCreateInfoKHR *info, bool force_read_back,
                              struct wsi_swapchain **created)
{
    if (surface->swapchain)
        return FAIL(VK_ERROR_NATIVE_WINDOW_IN_USE_KHR, "the surface already has a swapchain");
    if (!info->imageExtent.width || !info->imageExtent.height)
        return FAIL(VK_ERROR_INITIALIZATION_FAILED, "a swapchain's extent is empty");
    struct wsi_swapchain *swapchain = calloc(1, sizeof(*swapchain));
    if (!swapchain)
        return OUT_OF_HOST_MEMORY();
    swapchain->references = 1;
    swapchain->device = device;
    swapchain->surface = surface;
    swapchain->extent = info->imageExtent;
    swapchain->mode = info->presentMode;
    surface->swapchain = swapchain;

    const bool opaque = info->compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
    VkResult result = connect_window(swapchain, opaque, force_read_back);
    if (result == VK_SUCCESS)
        result = create_images(swapchain, info);
    if (result == VK_SUCCESS)
        *created = swapchain;
    else
        wsi_swapchain_destroy(swapchain);
    return result;
}

void wsi_swapchain_orphan(struct wsi_swapchain *swapchain)
{
    note_status(swapchain, VK_ERROR_OUT_OF_DATE_KHR);
    if (swapchain->surface)
        swapchain->surface->swapchain = NULL;
    swapchain->surface = NULL;
}

void wsi_swapchain_retire(struct wsi_swapchain *swapchain)
{
    drain(swapchain);
    wsi_swapchain_orphan(swapchain);
    if (swapchain->window)
        gl_window_destroy(swapchain->device, swapchain->window);
    if (swapchain->canvas)
        swapchain->canvas->window.system->close(swapchain->canvas);
    free(swapchain->canvas);
    swapchain->window = NULL;
    swapchain->canvas = NULL;
}

void wsi_swapchain_destroy(struct wsi_swapchain *swapchain)
{
    wsi_swapchain_retire(swapchain);
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        gl_image_destroy(swapchain->device, swapchain->images[i].gl);
    unref(swapchain);
}

/* Learns whether the window has been resized or closed. */
static VkResult check_window(struct wsi_swapchain *swapchain)
{
    if (gl_device_is_lost(swapchain->device))
        return VK_ERROR_DEVICE_LOST;
    if (swapchain->status != VK_SUCCESS)
        return swapchain->status;
    VkExtent2D now;
    VkResult result = wsi_window_get_extent(&swapchain->surface->window, &now);
    if (result == VK_SUCCESS && now.width != ANY_EXTENT.width &&
        (now.width != swapchain->extent.width || now.height != swapchain->extent.height))
        result = VK_ERROR_OUT_OF_DATE_KHR;
    return note_status(swapchain, result);
}

static bool find_free_image(void *argument)
{
    struct wsi_swapchain *swapchain = argument;
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        if (swapchain->images[swapchain->next_image].owner == OWNER_NONE)
            return true;
        swapchain->next_image = (swapchain->next_image + 1) % swapchain->image_count;
    }
    return false;
}

VkResult wsi_swapchain_acquire(struct wsi_swapchain *swapchain, uint64_t timeout_ns,
                               uint32_t *index)
{
    VkResult result = check_window(swapchain);
    if (result == VK_SUCCESS)
        result = gl_device_wait(swapchain->device, find_free_image, swapchain, timeout_ns);
    if (result != VK_SUCCESS)
        return result == VK_TIMEOUT && !timeout_ns ? VK_NOT_READY : result;
    *index = swapchain->next_image;
    swapchain->images[*index].owner = OWNER_PROGRAM;
    swapchain->next_image = (*index + 1) % swapchain->image_count;
    return VK_SUCCESS;
}

static VkResult queue_present(struct wsi_swapchain *swapchain, struct swapchain_image *image)
{
    struct gl_submission *submission = gl_submission_create(0, 0, 0);
    if (!submission)
        return OUT_OF_HOST_MEMORY();
    submission->job = &image->present;
    image->owner = OWNER_QUEUE;
    swapchain->queued_count++;
    swapchain->references++;
    gl_queue_submit(swapchain->device, submission);
    return VK_SUCCESS;
}

static VkResult present_on_canvas(struct wsi_swapchain *swapchain, struct swapchain_image *image)
{
    struct canvas *canvas = swapchain->canvas;
    const struct window_system *system = canvas->window.system;
    VkResult result = system->prepare ? system->prepare(canvas) : VK_SUCCESS;
    if (result == VK_SUCCESS)
        result = queue_present(swapchain, image);
    if (result == VK_SUCCESS)
        result = drain(swapchain);
    if (result == VK_SUCCESS)
        result = system->show(canvas);
    return result == VK_ERROR_OUT_OF_HOST_MEMORY ? result : note_status(swapchain, result);
}

VkResult wsi_swapchain_present(struct wsi_swapchain *swapchain, uint32_t index)
{
    struct swapchain_image *image = &swapchain->images[index];
    VkResult result = check_window(swapchain);
    if (result != VK_SUCCESS)
        return result;
    return swapchain->canvas ? present_on_canvas(swapchain, image)
                             : queue_present(swapchain, image);
}

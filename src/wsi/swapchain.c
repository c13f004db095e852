#include "wsi/swapchain.h"

#include <stdlib.h>

#include "gl/replay/queue.h"
#include "util/log.h"
#include "util/settings.h"

static void unref(struct wsi_swapchain *swapchain)
{
    if (atomic_fetch_sub(&swapchain->references, 1) > 1)
        return;
    holdover_finish(&swapchain->holdover);
    presenter_finish(&swapchain->presenter);
    free(swapchain);
}

static void run_prepare(struct gl_context *context, struct gl_job *job)
{
    struct swapchain_image *image = CONTAINER_OF(job, struct swapchain_image, prepare);
    struct wsi_swapchain *swapchain = image->swapchain;
    if (!gl_device_is_lost(swapchain->device))
        gl_frame_prepare(context, &image->frame, image->use);
    image->present.is_prepared = true;
    gl_device_notify(swapchain->device);
    unref(swapchain);
}

static void run_finish(struct gl_context *context, struct gl_job *job)
{
    struct wsi_swapchain *swapchain = CONTAINER_OF(job, struct wsi_swapchain, finish);
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        gl_frame_finish(&swapchain->images[i].frame);
    unref(swapchain);
}

static bool is_opaque(const VkSwapchainCreateInfoKHR *info)
{
    return info->compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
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
        swapchain->images[swapchain->image_count++] = (struct swapchain_image){
            .prepare.run = run_prepare,
            .swapchain = swapchain,
            .frame = {.image = gl, .opaque = is_opaque(info)},
        };
        result = gl_image_bind(swapchain->device, gl, NULL, 0);
    }
    return result;
}

static VkResult open_output(struct wsi_swapchain *swapchain, bool opaque, bool force_read_back)
{
    const struct wsi_window *window = &swapchain->surface->window;
    struct window_traits traits;
    VkResult result = window->system->get_traits(window, &traits);
    if (result != VK_SUCCESS)
        return result;
    if (!traits.presentable)
        return FAIL(VK_ERROR_INITIALIZATION_FAILED, "the window has no true-colour visual");

    struct output *output = swapchain->output = calloc(1, window->system->output_bytes);
    if (!output)
        return OUT_OF_HOST_MEMORY();
    output->window = *window;
    output->device = swapchain->device;
    output->extent = swapchain->extent;
    output->opaque = opaque;
    output->must_read_back = force_read_back;
    result = window->system->open ? window->system->open(output) : VK_SUCCESS;
    return result == VK_SUCCESS ? presenter_start(&swapchain->presenter, output) : result;
}

VkResult wsi_swapchain_create(struct gl_device *device, struct wsi_surface *surface,
                              const VkSwapchainCreateInfoKHR *info, uint32_t debug_flags,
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
    swapchain->finish.run = run_finish;
    presenter_init(&swapchain->presenter);
    holdover_init(&swapchain->holdover, &swapchain->presenter, debug_flags & DEBUG_WAIT);
    surface->swapchain = swapchain;

    VkResult result = open_output(swapchain, is_opaque(info), debug_flags & DEBUG_READBACK);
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
    presenter_note_status(&swapchain->presenter, VK_ERROR_OUT_OF_DATE_KHR);
    if (swapchain->surface)
        swapchain->surface->swapchain = NULL;
    swapchain->surface = NULL;
}

void wsi_swapchain_retire(struct wsi_swapchain *swapchain)
{
    holdover_stop(&swapchain->holdover);
    presenter_stop(&swapchain->presenter);
    wsi_swapchain_orphan(swapchain);
    struct output *output = swapchain->output;
    if (output && output->window.system->close)
        output->window.system->close(output);
    free(output);
    swapchain->output = NULL;
    gl_device_notify(swapchain->device); /* for those who wait for a present */
}

void wsi_swapchain_destroy(struct wsi_swapchain *swapchain)
{
    wsi_swapchain_retire(swapchain);
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        gl_image_destroy(swapchain->device, swapchain->images[i].frame.image);
    if (gl_device_is_lost(swapchain->device))
        unref(swapchain);
    else
        gl_device_post(swapchain->device, &swapchain->finish);
}

/* Learns whether the window has been resized or closed. */
static VkResult check_window(struct wsi_swapchain *swapchain)
{
    if (gl_device_is_lost(swapchain->device))
        return VK_ERROR_DEVICE_LOST;
    if (swapchain->presenter.status != VK_SUCCESS)
        return swapchain->presenter.status;
    VkExtent2D now;
    VkResult result = wsi_window_get_extent(&swapchain->surface->window, &now);
    if (result != VK_SUCCESS)
        return presenter_note_status(&swapchain->presenter, result);
    if (now.width == ANY_EXTENT.width ||
        (now.width == swapchain->extent.width && now.height == swapchain->extent.height))
        return VK_SUCCESS;
    return VK_SUBOPTIMAL_KHR;
}

static bool find_free_image(void *argument)
{
    struct wsi_swapchain *swapchain = argument;
    presenter_drop_replaced(&swapchain->presenter);
    const uint64_t completed = gl_queue_completed(swapchain->device);
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        const struct swapchain_image *image = &swapchain->images[swapchain->next_image];
        if (!image->is_acquired && !image->present.is_pending &&
            image->present.showing.serial <= completed)
            return true;
        swapchain->next_image = (swapchain->next_image + 1) % swapchain->image_count;
    }
    return false;
}

VkResult wsi_swapchain_acquire(struct wsi_swapchain *swapchain, uint64_t timeout_ns,
                               uint32_t *index)
{
    const VkResult fit = check_window(swapchain);
    if (fit < 0)
        return fit;
    const VkResult result =
        gl_device_wait(swapchain->device, find_free_image, swapchain, timeout_ns);
    if (result != VK_SUCCESS)
        return result == VK_TIMEOUT && !timeout_ns ? VK_NOT_READY : result;
    *index = swapchain->next_image;
    swapchain->images[*index].is_acquired = true;
    swapchain->next_image = (*index + 1) % swapchain->image_count;
    return fit;
}

void wsi_swapchain_release(struct wsi_swapchain *swapchain, uint32_t index)
{
    swapchain->images[index].is_acquired = false;
}

/* One rectangle around all of the region's. No rectangle means the whole frame. */
static VkRect2D bound_damage(VkExtent2D extent, const VkPresentRegionKHR *region)
{
    VkRect2D bounds = {0};
    for (uint32_t i = 0; region && region->pRectangles && i < region->rectangleCount; i++) {
        const VkRectLayerKHR *given = &region->pRectangles[i];
        const int64_t left = MAX(given->offset.x, 0), top = MAX(given->offset.y, 0);
        const int64_t right = MIN((int64_t)given->offset.x + given->extent.width, extent.width);
        const int64_t bottom = MIN((int64_t)given->offset.y + given->extent.height, extent.height);
        if (right <= left || bottom <= top)
            continue;
        const VkRect2D part = {{(int32_t)left, (int32_t)top},
                               {(uint32_t)(right - left), (uint32_t)(bottom - top)}};
        bounds = bounds.extent.width ? rectangle_union(bounds, part) : part;
    }
    return bounds.extent.width ? bounds : (VkRect2D){.extent = extent};
}

VkResult wsi_swapchain_present(struct wsi_swapchain *swapchain, const struct wsi_present_info *info,
                               uint64_t *serial)
{
    struct gl_submission *submission = gl_submission_create(0, 0, 0);
    if (!submission)
        return OUT_OF_HOST_MEMORY();
    const VkResult fit = check_window(swapchain);
    struct swapchain_image *image = &swapchain->images[info->index];
    struct present *present = &image->present;
    image->is_acquired = false;
    if (fit < 0) {
        *serial = present->showing.serial = gl_queue_submit(swapchain->device, submission);
        return fit;
    }

    const bool commits = swapchain->output->window.system->commits;
    if (commits)
        holdover_catch_up(&swapchain->holdover);
    swapchain->mode = info->mode ? *info->mode : swapchain->mode;
    image->use = swapchain->output->use;
    present->id = info->id;
    present->is_prepared = false;
    submission->job = &image->prepare;
    swapchain->references++;
    *serial = gl_queue_submit(swapchain->device, submission);
    present->showing = (struct showing){
        .frame = &image->frame,
        .serial = *serial,
        .mode = swapchain->mode,
        .damage = bound_damage(swapchain->extent, swapchain->is_in_step ? info->region : NULL),
    };
    swapchain->is_in_step = fit == VK_SUCCESS;
    if (commits)
        holdover_add(&swapchain->holdover, present);
    else
        presenter_add(&swapchain->presenter, present);
    const VkResult status = swapchain->presenter.status;
    return status != VK_SUCCESS ? status : fit;
}

struct id_wait {
    const struct presenter *presenter;
    uint64_t id;
};

static bool is_shown_or_never_will_be(void *argument)
{
    const struct id_wait *wait = argument;
    return wait->presenter->shown_id >= wait->id || wait->presenter->status != VK_SUCCESS;
}

VkResult wsi_swapchain_wait(struct wsi_swapchain *swapchain, uint64_t id, uint64_t timeout_ns)
{
    const struct presenter *presenter = &swapchain->presenter;
    const VkResult result = gl_device_wait(swapchain->device, is_shown_or_never_will_be,
                                           &(struct id_wait){presenter, id}, timeout_ns);
    return result != VK_SUCCESS || presenter->shown_id >= id ? result : presenter->status;
}

/* Showing frames on a Wayland surface.
 *
 * The commit is made inside the program's call. A later one would carry the program's own later
 * requests with it, such as its consent to a new size, and a compositor may end it for that. */
#include <errno.h>

#include "wsi/wayland/buffer.h"

/* A compositor may hold one that is shown, one that is going and one that is to come. */
#define MAX_BUFFERS 4

/* A hidden window gets no frame callbacks, and a present has to return. */
#define FRAME_TIMEOUT_MS 500
#define RELEASE_TIMEOUT_MS 10000

struct wayland_output {
    struct output base;
    struct wayland_link link;
    struct wl_callback *frame;                  /* pending until the last frame has been shown */
    struct wayland_buffer buffers[MAX_BUFFERS]; /* made at first need */
    struct wayland_buffer *next;
};

static struct wayland_output *own(struct output *base)
{
    return CONTAINER_OF(base, struct wayland_output, base);
}

static VkResult wayland_open(struct output *base)
{
    struct wayland_link *link = &own(base)->link;
    const VkResult result = wayland_link_open(link, &base->window);
    base->use = link->dma_buf && !base->must_read_back ? FRAME_AS_IS : FRAME_TO_HOST;
    return result;
}

static bool find_free_buffer(void *argument)
{
    struct wayland_output *output = argument;
    for (output->next = output->buffers; output->next < output->buffers + MAX_BUFFERS;
         output->next++) {
        if (!output->next->is_busy)
            return true;
    }
    return false;
}

static VkResult choose_buffer(struct wayland_output *output, const struct gl_frame *frame)
{
    struct output *base = &output->base;
    const VkResult result =
        wayland_link_wait(&output->link, find_free_buffer, output, RELEASE_TIMEOUT_MS);
    if (result == VK_TIMEOUT)
        return FAIL(VK_ERROR_OUT_OF_DATE_KHR, "the Wayland compositor gives no buffer back");
    if (result != VK_SUCCESS || output->next->handle)
        return result;
    if (base->use == FRAME_AS_IS && wayland_buffer_export(output->next, &output->link, base, frame))
        return VK_SUCCESS;
    base->use = FRAME_TO_HOST;
    return wayland_buffer_map(output->next, &output->link, base);
}

static void forget_frame(struct wayland_output *output)
{
    if (output->frame)
        wl_callback_destroy(output->frame);
    output->frame = NULL;
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time_ms)
{
    forget_frame(data);
}

static bool last_frame_is_shown(void *argument)
{
    const struct wayland_output *output = argument;
    return !output->frame;
}

/* A frame that follows one of FIFO's may not replace it, whatever its own mode. */
static VkResult pace(struct wayland_output *output, VkPresentModeKHR mode)
{
    static const struct wl_callback_listener listener = {on_frame};
    const VkResult result =
        wayland_link_wait(&output->link, last_frame_is_shown, output, FRAME_TIMEOUT_MS);
    forget_frame(output);
    if (mode == VK_PRESENT_MODE_FIFO_KHR)
        output->frame = wl_surface_frame(output->link.surface);
    if (output->frame)
        wl_callback_add_listener(output->frame, &listener, output);
    return MIN(result, VK_SUCCESS);
}

static VkResult commit(struct wayland_output *output, VkRect2D damage)
{
    struct wl_surface *surface = output->link.surface;
    output->next->is_busy = true;
    wl_surface_attach(surface, output->next->handle, 0, 0);
    if (wl_surface_get_version(surface) >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION)
        wl_surface_damage_buffer(surface, damage.offset.x, damage.offset.y,
                                 (int32_t)damage.extent.width, (int32_t)damage.extent.height);
    else
        wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
    wl_surface_commit(surface);
    const bool failed = wl_display_flush(output->link.display) < 0 && errno != EAGAIN;
    return failed ? COMPOSITOR_GONE() : VK_SUCCESS;
}

static VkResult wayland_show(struct output *base, const struct showing *showing)
{
    struct wayland_output *output = own(base);
    VkResult result = choose_buffer(output, showing->frame);
    if (result == VK_SUCCESS)
        result = wayland_buffer_fill(output->next, base, showing);
    if (result == VK_SUCCESS)
        result = pace(output, showing->mode);
    return result == VK_SUCCESS ? commit(output, showing->damage) : result;
}

static void wayland_close(struct output *base)
{
    struct wayland_output *output = own(base);
    for (size_t i = 0; i < MAX_BUFFERS; i++)
        wayland_buffer_destroy(&output->buffers[i], base);
    forget_frame(output);
    wayland_link_close(&output->link);
}

static VkResult wayland_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    traits->presentable = true;
    traits->composite_alpha =
        VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    return wl_display_get_error(window->connection) ? COMPOSITOR_GONE() : VK_SUCCESS;
}

const struct window_system wayland_system = {
    .shows_in_the_call = true,
    .get_traits = wayland_get_traits,
    .output_bytes = sizeof(struct wayland_output),
    .open = wayland_open,
    .show = wayland_show,
    .close = wayland_close,
};

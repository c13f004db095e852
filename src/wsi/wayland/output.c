/* Showing frames on a Wayland surface.
 *
 * Each present commits inside the program's call. A later commit carries the program's own later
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
    struct wayland_buffer *next, *shown;
    uint64_t staged_serial; /* of the frame that is in the next buffer */

    struct wl_callback *sighting; /* pending until the window is seen to be visible */
    bool has_asked_for_sighting;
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
        if (!output->next->is_busy && output->next != output->shown)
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

static VkResult wayland_stage(struct output *base, const struct showing *showing)
{
    struct wayland_output *output = own(base);
    if (output->staged_serial == showing->serial)
        return VK_SUCCESS;
    output->staged_serial = showing->serial;
    const VkResult result = choose_buffer(output, showing->frame);
    return result == VK_SUCCESS ? wayland_buffer_fill(output->next, base, showing) : result;
}

static void forget_callback(struct wl_callback **callback)
{
    if (*callback)
        wl_callback_destroy(*callback);
    *callback = NULL;
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time_ms)
{
    forget_callback((struct wl_callback **)data);
}

/* The pointer turns NULL once the compositor has shown the next commit. */
static void ask_for_callback(struct wayland_output *output, struct wl_callback **callback)
{
    static const struct wl_callback_listener listener = {on_frame};
    *callback = wl_surface_frame(output->link.surface);
    if (*callback)
        wl_callback_add_listener(*callback, &listener, (void *)callback);
}

static bool last_frame_is_shown(void *argument)
{
    const struct wayland_output *output = argument;
    return !output->frame;
}

/* A frame that follows one of FIFO's may not replace it, whatever its own mode. A failed connection
 * shows at the commit. */
static void wayland_await_turn(struct output *base)
{
    struct wayland_output *output = own(base);
    wayland_link_wait(&output->link, last_frame_is_shown, output, FRAME_TIMEOUT_MS);
    forget_callback(&output->frame);
}

static VkResult commit(struct wayland_output *output)
{
    struct wl_display *display = output->link.display;
    wl_surface_commit(output->link.surface);
    const bool failed =
        wl_display_get_error(display) || (wl_display_flush(display) < 0 && errno != EAGAIN);
    return failed ? COMPOSITOR_GONE() : VK_SUCCESS;
}

static VkResult commit_buffer(struct wayland_output *output, struct wayland_buffer *buffer,
                              VkRect2D damage)
{
    struct wl_surface *surface = output->link.surface;
    forget_callback(&output->sighting);
    output->has_asked_for_sighting = false;
    output->shown = buffer;
    buffer->is_busy = true;
    wl_surface_attach(surface, buffer->handle, 0, 0);
    if (wl_surface_get_version(surface) >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION)
        wl_surface_damage_buffer(surface, damage.offset.x, damage.offset.y,
                                 (int32_t)damage.extent.width, (int32_t)damage.extent.height);
    else
        wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
    return commit(output);
}

static VkResult wayland_show(struct output *base, const struct showing *showing)
{
    struct wayland_output *output = own(base);
    const VkResult result = wayland_stage(base, showing);
    if (result != VK_SUCCESS)
        return result;
    wayland_await_turn(base);
    if (showing->mode == VK_PRESENT_MODE_FIFO_KHR)
        ask_for_callback(output, &output->frame);
    return commit_buffer(output, output->next, showing->damage);
}

/* The damage makes the compositor repaint, and so answer the program's own frame callbacks. */
static VkResult wayland_repeat(struct output *base)
{
    return commit_buffer(own(base), own(base)->shown, (VkRect2D){.extent = {1, 1}});
}

static bool is_sighted(void *argument)
{
    const struct wayland_output *output = argument;
    return !output->sighting;
}

/* The program may have hidden its window since its last call. A buffer would then be an error, but
 * a commit with none is not, and only a visible window has its callback answered. */
static bool wayland_is_visible(struct output *base)
{
    struct wayland_output *output = own(base);
    if (!output->has_asked_for_sighting) {
        output->has_asked_for_sighting = true;
        ask_for_callback(output, &output->sighting);
        wl_surface_damage(output->link.surface, 0, 0, 1, 1);
        commit(output);
    }
    return wayland_link_wait(&output->link, is_sighted, output, 0) != VK_TIMEOUT;
}

static void wayland_close(struct output *base)
{
    struct wayland_output *output = own(base);
    for (size_t i = 0; i < MAX_BUFFERS; i++)
        wayland_buffer_destroy(&output->buffers[i], base);
    forget_callback(&output->frame);
    forget_callback(&output->sighting);
    wayland_link_close(&output->link);
}

static VkResult wayland_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    traits->presentable = true;
    traits->composite_alpha =
        VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
    return wl_display_get_error(window->connection) ? COMPOSITOR_GONE() : VK_SUCCESS;
}

static const struct commit_steps commit_steps = {
    .stage = wayland_stage,
    .await_turn = wayland_await_turn,
    .repeat = wayland_repeat,
    .is_visible = wayland_is_visible,
};

const struct window_system wayland_system = {
    .commits = &commit_steps,
    .get_traits = wayland_get_traits,
    .output_bytes = sizeof(struct wayland_output),
    .open = wayland_open,
    .show = wayland_show,
    .close = wayland_close,
};

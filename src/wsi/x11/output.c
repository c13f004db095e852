/* Pacing the frames of an X11 window, and choosing the way that each one takes. */
#include "wsi/x11/canvas.h"
#include "wsi/x11/direct.h"
#include "wsi/x11/refresh.h"

struct x11_output {
    struct output base;
    struct x11_visual visual;
    struct x11_direct direct;
    struct x11_canvas canvas; /* opened at first need */
    struct x11_refresh refresh;
    uint64_t last_blank; /* the count when the last frame was sent */
};

static struct x11_output *own(struct output *base)
{
    return CONTAINER_OF(base, struct x11_output, base);
}

static void turn_to_read_back(struct x11_output *output)
{
    if (!output->base.must_read_back)
        log_message(LOG_INFO, "EGL cannot draw into this window, so frames are read back");
    output->base.use = FRAME_TO_HOST;
}

static VkResult x11_open(struct output *base)
{
    struct x11_output *output = own(base);
    /* This round trip also makes sure that the server knows the window before EGL asks. */
    VkResult result = x11_get_visual(&base->window, &output->visual);
    if (result != VK_SUCCESS)
        return result;
    x11_refresh_open(&output->refresh, &base->window);
    base->must_read_back |= QUIRK(gl_device_caps(base->device), windows_are_slow);
    if (!base->must_read_back)
        x11_direct_open(&output->direct, base, &output->visual);
    base->use = FRAME_TO_WINDOW;
    if (output->direct.gl)
        return VK_SUCCESS;
    turn_to_read_back(output);
    return x11_canvas_open(&output->canvas, base, &output->visual);
}

static void await_blank_since_last_frame(struct output *base)
{
    struct x11_output *output = own(base);
    output->last_blank = x11_refresh_await(&output->refresh, output->last_blank + 1);
}

/* For a frame that is shown as soon as it is sent. */
static void pace(struct x11_output *output, VkPresentModeKHR mode)
{
    if (mode == VK_PRESENT_MODE_FIFO_KHR)
        output->last_blank = x11_refresh_await(&output->refresh, 0);
    if (mode == VK_PRESENT_MODE_FIFO_KHR || mode == VK_PRESENT_MODE_FIFO_RELAXED_KHR)
        await_blank_since_last_frame(&output->base);
}

/* EGL has no relaxed interval. The last swap showed at the blank after it, so this one is late if
 * a further blank has gone by. */
static bool should_wait_for_blank(struct x11_output *output, VkPresentModeKHR mode)
{
    if (mode != VK_PRESENT_MODE_FIFO_RELAXED_KHR)
        return mode != VK_PRESENT_MODE_IMMEDIATE_KHR;
    const uint64_t before = output->last_blank;
    output->last_blank = x11_refresh_await(&output->refresh, 0);
    return output->last_blank <= before + 1;
}

static enum direct_result show_directly(struct x11_output *output, const struct showing *showing,
                                        bool *is_paced)
{
    struct gl_swap swap = {.damage = showing->damage};
    if (gl_window_keeps_time(output->direct.gl)) {
        swap.waits_for_blank = should_wait_for_blank(output, showing->mode);
    } else {
        swap.waits_for_blank = showing->mode != VK_PRESENT_MODE_IMMEDIATE_KHR;
        output_await_frame(&output->base, showing);
        pace(output, showing->mode);
        *is_paced = true;
    }
    return x11_direct_show(&output->direct, showing->frame, swap);
}

static VkResult show_read_back(struct x11_output *output, const struct showing *showing,
                               bool is_paced)
{
    struct x11_canvas *canvas = &output->canvas;
    VkResult result =
        canvas->connection ? VK_SUCCESS : x11_canvas_open(canvas, &output->base, &output->visual);
    if (result == VK_SUCCESS)
        result = output_read_frame(&output->base, showing, canvas->frame);
    if (result != VK_SUCCESS)
        return result;
    x11_canvas_convert(canvas, showing->damage);
    if (!is_paced)
        pace(output, showing->mode);
    return x11_canvas_put(canvas, showing->damage);
}

static VkResult x11_show(struct output *base, const struct showing *showing)
{
    struct x11_output *output = own(base);
    bool is_paced = false;
    if (!output->direct.gl)
        return show_read_back(output, showing, is_paced);

    const enum direct_result direct = show_directly(output, showing, &is_paced);
    if (direct == DIRECT_DONE)
        return VK_SUCCESS;
    const VkResult result = show_read_back(output, showing, is_paced);
    if (direct == DIRECT_FAILED && result == VK_SUCCESS) {
        x11_direct_close(&output->direct);
        turn_to_read_back(output);
    }
    return result;
}

static void x11_close(struct output *base)
{
    struct x11_output *output = own(base);
    x11_direct_close(&output->direct);
    x11_canvas_close(&output->canvas);
    x11_refresh_close(&output->refresh);
}

const struct window_system x11_system = {
    .can_tear = true,
    .get_traits = x11_get_traits,
    .get_extent = x11_get_extent,
    .output_bytes = sizeof(struct x11_output),
    .open = x11_open,
    .await_mailbox_turn = await_blank_since_last_frame,
    .show = x11_show,
    .close = x11_close,
};

#include "wsi/x11/direct.h"

#include <stdlib.h>
#include <xcb/xcbext.h>

#include "util/clock.h"

#define PATIENCE_NS (NS_PER_SECOND / 20)

void x11_direct_open(struct x11_direct *direct, const struct output *output,
                     const struct x11_visual *visual)
{
    struct gl_window_info info = {
        .server_socket = xcb_get_file_descriptor(output->window.connection),
        .id = output->window.id,
        .visual = visual->id,
        .has_usual_order = (visual->masks[2] & 1) && visual->masks[0] > visual->masks[1],
    };
    for (size_t i = 0; i < ARRAY_SIZE(visual->masks); i++)
        info.channel_bits[i] = bit_count(visual->masks[i]);
    direct->window = output->window;
    direct->gl = gl_window_create(output->device, &info);
    direct->watch = direct->gl ? gl_window_watch_connection(direct->gl) : NULL;
}

static enum direct_result await_answer(struct x11_direct *direct, uint64_t timeout_ns)
{
    const uint64_t deadline_ns = clock_deadline_ns(timeout_ns);
    void *reply = NULL;
    xcb_generic_error_t *error = NULL;
    while (!xcb_poll_for_reply(direct->watch, direct->question.sequence, &reply, &error)) {
        if (clock_now_ns() >= deadline_ns)
            return DIRECT_SHUT_OUT;
        x11_doze(direct->watch);
    }
    direct->is_unanswered = false;
    const bool exists = reply;
    free(reply);
    free(error);
    return exists ? DIRECT_DONE : DIRECT_FAILED;
}

/* Also fails if the window has gone. EGL does not tell: a swap then succeeds, or crashes. */
static enum direct_result reach_server(struct x11_direct *direct)
{
    if (direct->is_unanswered && await_answer(direct, 0) == DIRECT_SHUT_OUT)
        return DIRECT_SHUT_OUT;
    direct->question = xcb_get_geometry(direct->watch, direct->window.id);
    direct->is_unanswered = true;
    xcb_flush(direct->watch);
    const enum direct_result result = await_answer(direct, PATIENCE_NS);
    if (result != DIRECT_SHUT_OUT)
        return result;

    /* A server that is only slow, or is another client's for now, keeps the program waiting too. */
    xcb_connection_t *programs = direct->window.connection;
    free(xcb_get_input_focus_reply(programs, xcb_get_input_focus(programs), NULL));
    return await_answer(direct, PATIENCE_NS);
}

static enum direct_result await_window(struct x11_direct *direct)
{
    enum gl_window_state state;
    while ((state = gl_window_wait(direct->gl, direct->is_unanswered ? 0 : PATIENCE_NS)) ==
           WINDOW_BUSY) {
        const enum direct_result result = reach_server(direct);
        if (result != DIRECT_DONE)
            return result;
    }
    return state == WINDOW_IDLE ? DIRECT_DONE : DIRECT_FAILED;
}

enum direct_result x11_direct_show(struct x11_direct *direct, struct gl_frame *frame,
                                   struct gl_swap swap)
{
    enum direct_result result = await_window(direct);
    if (result == DIRECT_DONE)
        result = reach_server(direct);
    if (result != DIRECT_DONE)
        return result;
    gl_window_show(direct->gl, frame, swap);
    return await_window(direct);
}

/* The program may close the window next, or give it to another API. */
void x11_direct_close(struct x11_direct *direct)
{
    if (!direct->gl)
        return;
    gl_window_stop(direct->gl);
    if (await_window(direct) == DIRECT_FAILED)
        gl_window_wait(direct->gl, NS_PER_SECOND);
    if (direct->is_unanswered)
        xcb_discard_reply(direct->watch, direct->question.sequence);
    gl_window_destroy(direct->gl);
    direct->gl = NULL;
}

/* Showing frames through EGL, which talks to the server on a connection of the driver's own.
 *
 * While the program holds a server grab, that connection gets no answers. So no wait here is for
 * ever: it ends when the server answers the program and not us. */
#pragma once

#include "gl/replay/window.h"
#include "wsi/x11/window.h"

struct x11_direct {
    struct gl_window *gl; /* NULL where EGL cannot serve */
    struct wsi_window window;
    xcb_connection_t *watch;
    xcb_get_geometry_cookie_t question;
    bool is_unanswered;
};

enum direct_result {
    DIRECT_DONE,
    DIRECT_SHUT_OUT, /* by the program's grab */
    DIRECT_FAILED,   /* for good */
};

void x11_direct_open(struct x11_direct *direct, const struct output *output,
                     const struct x11_visual *visual);
enum direct_result x11_direct_show(struct x11_direct *direct, struct gl_frame *frame,
                                   struct gl_swap swap);
void x11_direct_close(struct x11_direct *direct);

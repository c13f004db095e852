/* Making the context, in the driver and in the probe alike. */
#pragma once

#include "gl/thread/context.h"

struct gl_egl_request {
    enum gl_platform platform;
    bool debug;
    bool robust_access;
};

/* Makes a core context of GL 4.3 or later current on this thread. X11 falls back to headless where
 * no display accepts the connection. Returns NULL, or the cause of the failure. */
const char *gl_egl_open(struct gl_egl *egl, const struct gl_egl_request *request);
void gl_egl_close(struct gl_egl *egl);

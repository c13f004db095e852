/* Making the context, in the driver and in the probe alike. */
#pragma once

#include <epoxy/egl.h>
#include <stdbool.h>

#include "gl/host/platform.h"

struct gl_egl_request {
    enum gl_platform platform;
    bool debug;
    bool robust_access;
};

struct gl_egl {
    struct gl_egl_request request;
    bool is_robust; /* contexts that share objects have to agree on it */
    EGLDisplay display;
    EGLContext context; /* made with no config where EGL allows, and current with no surface */
    EGLConfig config;   /* EGL_NO_CONFIG_KHR, or the one that window surfaces have to use */
    void *x11;          /* the driver's own xcb_connection_t on PLATFORM_X11, else NULL */
};

/* Makes a core context of GL 4.3 or later current on this thread. X11 falls back to headless where
 * no display accepts the connection. Returns NULL, or the cause of the failure. */
const char *gl_egl_open(struct gl_egl *egl, const struct gl_egl_request *request);

/* Makes a further context current on this thread, which shares the first one's objects and ends
 * before it does. Returns false where GL cannot. */
bool gl_egl_open_shared(struct gl_egl *egl, const struct gl_egl *first);

/* On the thread that opened it. */
void gl_egl_close(struct gl_egl *egl);

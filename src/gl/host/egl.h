/* Making a context, in the driver and in the probe alike. */
#pragma once

#include <epoxy/egl.h>

#include "gl/host/platform.h"

struct gl_egl_request {
    bool debug;
    bool robust_access;
};

struct gl_egl {
    struct gl_egl_request request;
    bool is_robust; /* contexts that share objects have to agree on it */
    struct gl_display *home;
    EGLDisplay display;
    EGLContext context; /* made with no config where EGL allows, and current with no surface */
    EGLConfig config;   /* EGL_NO_CONFIG_KHR, or the one that window surfaces have to use */
};

/* The least telling cause of a failure. */
extern const char gl_egl_no_driver[];

/* These two return NULL, or the cause of the failure. The second makes a core context of GL 4.3 or
 * later current on this thread. */
const char *gl_egl_check_library(void);
const char *gl_egl_open(struct gl_egl *egl, const struct gl_origin *origin,
                        const struct gl_egl_request *request);

/* Makes a further context current on this thread, which shares the first one's objects. Returns
 * false where GL cannot. */
bool gl_egl_open_shared(struct gl_egl *egl, const struct gl_egl *first);

/* On the thread that opened it. */
void gl_egl_close(struct gl_egl *egl);

/* Whether the current context has that name, as struct gl_caps keeps it. */
bool gl_egl_is_renderer(const char *renderer);

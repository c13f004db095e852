/* EGL displays that are the driver's alone.
 *
 * EGL gives one display to all who ask with the same arguments, and counts no references. We ask
 * with arguments that a program will not use. So its eglTerminate() leaves us alone, and we can end
 * the display, and GL's threads with it, when our last context goes. A fork is then safe. */
#pragma once

#include <epoxy/egl.h>

#include "gl/host/connection.h"

struct gl_display {
    struct gl_display *next;
    uint32_t users;
    bool is_ours;
    EGLDisplay handle;
    struct gl_connection connection;
};

/* Returns NULL unless the display is initialised. */
struct gl_display *gl_display_open(const struct gl_origin *origin);
void gl_display_retain(struct gl_display *display);
void gl_display_release(struct gl_display *display);

/* The driver's own connection to a display server, for EGL. The program's may end before a device.
 */
#pragma once

#include "gl/host/platform.h"

struct gl_connection {
    enum egl_platform platform;
    void *native;    /* as that platform takes it; NULL if there is no connection */
    void *x11;       /* its xcb_connection_t, on both of X11's platforms */
    void *x11_watch; /* a second one, which no call of EGL can clog */
    int screen;
};

struct gl_connection gl_connection_open(enum egl_platform platform);
void gl_connection_close(const struct gl_connection *connection);

/* Waits until an X server has handled all that was sent. */
void gl_connection_sync(const struct gl_connection *connection);

/* Xlib ends the process at any call on a connection that has failed. */
bool gl_connection_is_safe_to_use(const struct gl_connection *connection);

#include "gl/host/platform.h"

#include <stdlib.h>

static const struct {
    const char *name;
    enum gl_platform system;
} platforms[] = {
    [EGL_ON_XCB] = {"xcb", PLATFORM_X11},
    [EGL_ON_XLIB] = {"xlib", PLATFORM_X11},
    [EGL_ON_WAYLAND] = {"wayland", PLATFORM_WAYLAND},
    [EGL_ON_SURFACELESS] = {"surfaceless", PLATFORM_HEADLESS},
    [EGL_ON_DEVICE] = {"device", PLATFORM_HEADLESS},
};

const char *egl_platform_name(enum egl_platform platform)
{
    return platforms[platform].name;
}

enum gl_platform egl_platform_window_system(enum egl_platform platform)
{
    return platforms[platform].system;
}

const char *gl_platform_server(enum gl_platform system)
{
    const char *name = NULL;
    if (system == PLATFORM_X11)
        name = getenv("DISPLAY");
    /* libwayland would take an inherited socket, which is the program's. */
    if (system == PLATFORM_WAYLAND && !getenv("WAYLAND_SOCKET"))
        name = getenv("WAYLAND_DISPLAY");
    return name && *name ? name : NULL;
}

/* Where a GL context comes from. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The window systems that a program may present to, as bits. */
enum gl_platform {
    PLATFORM_HEADLESS = 0,
    PLATFORM_X11 = 1 << 0,
    PLATFORM_WAYLAND = 1 << 1,
};

/* EGL's platforms, in the order in which they are tried. */
enum egl_platform {
    EGL_ON_XCB,
    EGL_ON_XLIB,
    EGL_ON_WAYLAND,
    EGL_ON_SURFACELESS,
    EGL_ON_DEVICE,
};

#define ANY_GPU (-1)
#define MAX_GPUS 8

/* The probe finds this, and each device opens it again. */
struct gl_origin {
    enum egl_platform platform;
    int32_t gpu;        /* its place in EGL's list of devices, or ANY_GPU */
    bool drives_screen; /* it is the display server's own GPU */
    bool has_kernel_driver;
};

const char *egl_platform_name(enum egl_platform platform);
enum gl_platform egl_platform_window_system(enum egl_platform platform);

/* The name that the environment gives that window system's server, or NULL. */
const char *gl_platform_server(enum gl_platform system);

#include "gl/host/egl.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#ifdef VK_USE_PLATFORM_XCB_KHR
#include <X11/Xlib-xcb.h>
#endif

#ifndef EGL_PLATFORM_XCB_EXT
#define EGL_PLATFORM_XCB_EXT 0x31DC
#define EGL_PLATFORM_XCB_SCREEN_EXT 0x31DE
#endif
#ifndef EGL_PLATFORM_SURFACELESS_MESA
#define EGL_PLATFORM_SURFACELESS_MESA 0x31DD
#endif

#define MAX_EGL_DEVICES 8

static bool has_client_extension(const char *name)
{
    return epoxy_has_egl_extension(EGL_NO_DISPLAY, name);
}

static EGLConfig choose_config(const struct gl_egl *egl)
{
    const EGLint wanted[] = {
        EGL_RENDERABLE_TYPE,
        EGL_OPENGL_BIT,
        EGL_SURFACE_TYPE,
        egl->x11 ? EGL_WINDOW_BIT : 0,
        EGL_RED_SIZE,
        8,
        EGL_NONE,
    };
    EGLConfig config = EGL_NO_CONFIG_KHR;
    EGLint count = 0;
    if (!epoxy_has_egl_extension(egl->display, "EGL_KHR_no_config_context"))
        eglChooseConfig(egl->display, wanted, &config, 1, &count);
    return config;
}

static EGLContext create_context(const struct gl_egl *egl, EGLContext shared)
{
    const struct gl_egl_request *request = &egl->request;
    EGLint flags = request->debug ? EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR : 0;
    if (egl->is_robust && request->robust_access)
        flags |= EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    EGLint reset = egl->is_robust ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR : EGL_NONE;
    /* clang-format off */
    const EGLint attributes[] = {
        EGL_CONTEXT_MAJOR_VERSION, 4,
        EGL_CONTEXT_MINOR_VERSION, 3,
        EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
        EGL_CONTEXT_FLAGS_KHR, flags,
        reset, EGL_LOSE_CONTEXT_ON_RESET_KHR,
        EGL_NONE,
    };
    /* clang-format on */
    return eglCreateContext(egl->display, egl->config, shared, attributes);
}

static bool make_current(struct gl_egl *egl)
{
    if (eglMakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, egl->context))
        return true;
    eglDestroyContext(egl->display, egl->context);
    egl->context = EGL_NO_CONTEXT;
    return false;
}

static const char *open_on(struct gl_egl *egl, EGLDisplay display,
                           const struct gl_egl_request *request)
{
    egl->display = display;
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL))
        return "EGL found no GL driver";
    if (!eglBindAPI(EGL_OPENGL_API))
        return "the EGL driver has no desktop OpenGL";

    egl->config = choose_config(egl);
    egl->request = *request;
    egl->is_robust = true;
    egl->context = create_context(egl, EGL_NO_CONTEXT);
    if (egl->context == EGL_NO_CONTEXT) {
        egl->is_robust = false;
        egl->context = create_context(egl, EGL_NO_CONTEXT);
    }
    if (egl->context == EGL_NO_CONTEXT)
        return "the GL driver is too old: it has no OpenGL 4.3 core context";

    return make_current(egl) ? NULL : "the EGL driver lacks EGL_KHR_surfaceless_context";
}

/* Surfaceless goes first: it is the platform that honours the user's choice of Mesa driver. */
static const char *open_headless(struct gl_egl *egl, const struct gl_egl_request *request)
{
    const char *cause = NULL;
    if (has_client_extension("EGL_MESA_platform_surfaceless")) {
        cause = open_on(egl, eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL),
                        request);
        if (!cause)
            return NULL;
    }

    EGLDeviceEXT devices[MAX_EGL_DEVICES];
    EGLint count = 0;
    if (has_client_extension("EGL_EXT_platform_device"))
        eglQueryDevicesEXT(MAX_EGL_DEVICES, devices, &count);
    for (EGLint i = 0; i < count; i++) {
        /* Mesa's software device would get round the user's choice of a driver that has failed. */
        const char *traits = eglQueryDeviceStringEXT(devices[i], EGL_EXTENSIONS);
        if (cause && traits && strstr(traits, "EGL_MESA_device_software"))
            continue;
        const char *device_cause = open_on(
            egl, eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, devices[i], NULL), request);
        if (!device_cause)
            return NULL;
        cause = cause ? cause : device_cause;
    }
    return cause ? cause : "EGL found no GL driver";
}

#ifdef VK_USE_PLATFORM_XCB_KHR
struct x11_link {
    char *name;
    Display *xlib; /* only where EGL has no xcb platform, as with NVIDIA's older drivers */
    xcb_connection_t *connection;
    int screen;
};

static struct x11_link open_link(const char *name, bool with_xlib)
{
    struct x11_link link = {0};
    if (with_xlib) {
        link.xlib = XOpenDisplay(name);
        link.connection = link.xlib ? XGetXCBConnection(link.xlib) : NULL;
    } else {
        link.connection = xcb_connect(name, &link.screen);
        if (xcb_connection_has_error(link.connection)) {
            xcb_disconnect(link.connection);
            link.connection = NULL;
        }
    }
    link.name = link.connection ? strdup(name) : NULL;
    return link;
}

/* EGL keeps a record of each native display for good, keyed by its address. So all devices share
 * one connection, which stays open as long as its server does. */
static struct x11_link shared_link(const char *name, bool with_xlib)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static struct x11_link shared;

    pthread_mutex_lock(&lock);
    xcb_connection_t *connection = shared.name ? shared.connection : NULL;
    if (connection)
        free(xcb_get_input_focus_reply(connection, xcb_get_input_focus(connection), NULL));
    if (!connection || xcb_connection_has_error(connection) || strcmp(name, shared.name) != 0) {
        free(shared.name);
        shared = open_link(name, with_xlib);
    }
    struct x11_link link = shared;
    pthread_mutex_unlock(&lock);
    return link;
}

static bool open_x11(struct gl_egl *egl, const struct gl_egl_request *request)
{
    const char *name = getenv("DISPLAY");
    bool has_xcb = has_client_extension("EGL_EXT_platform_xcb") ||
                   has_client_extension("EGL_MESA_platform_xcb");
    bool has_xlib = has_client_extension("EGL_EXT_platform_x11") ||
                    has_client_extension("EGL_KHR_platform_x11");
    if (!name || !*name || (!has_xcb && !has_xlib))
        return false;
    struct x11_link link = shared_link(name, !has_xcb);
    if (!link.connection)
        return false;

    const EGLint screen[] = {EGL_PLATFORM_XCB_SCREEN_EXT, link.screen, EGL_NONE};
    EGLDisplay display =
        link.xlib ? eglGetPlatformDisplayEXT(EGL_PLATFORM_X11_EXT, link.xlib, NULL)
                  : eglGetPlatformDisplayEXT(EGL_PLATFORM_XCB_EXT, link.connection, screen);
    egl->x11 = link.connection;
    if (open_on(egl, display, request))
        egl->x11 = NULL;
    return egl->x11;
}
#else
static bool open_x11(struct gl_egl *egl, const struct gl_egl_request *request)
{
    return false;
}
#endif

const char *gl_egl_open(struct gl_egl *egl, const struct gl_egl_request *request)
{
    *egl = (struct gl_egl){0};
    if (!epoxy_has_egl())
        return "there is no EGL library (libEGL.so.1)";
    if (!has_client_extension("EGL_EXT_platform_base"))
        return "EGL found no GL driver";
    if (request->platform == PLATFORM_X11 && open_x11(egl, request))
        return NULL;
    return open_headless(egl, request);
}

bool gl_egl_open_shared(struct gl_egl *egl, const struct gl_egl *first)
{
    *egl = *first;
    egl->context = EGL_NO_CONTEXT;
    if (first->context != EGL_NO_CONTEXT && eglBindAPI(EGL_OPENGL_API))
        egl->context = create_context(egl, first->context);
    return egl->context != EGL_NO_CONTEXT && make_current(egl);
}

/* The display stays initialised: it belongs to the process, and the program may be using it. */
void gl_egl_close(struct gl_egl *egl)
{
    if (egl->context == EGL_NO_CONTEXT)
        return;
    eglMakeCurrent(egl->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(egl->display, egl->context);
    eglReleaseThread();
}

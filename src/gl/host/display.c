#include "gl/host/display.h"

#include <pthread.h>
#include <stdlib.h>

#include "gl/host/gpus.h"

#ifndef EGL_PLATFORM_XCB_EXT
#define EGL_PLATFORM_XCB_EXT 0x31DC
#define EGL_PLATFORM_XCB_SCREEN_EXT 0x31DE
#endif
#ifndef EGL_PLATFORM_SURFACELESS_MESA
#define EGL_PLATFORM_SURFACELESS_MESA 0x31DD
#endif

static const struct {
    EGLenum name;
    const char *extensions[2];
} platforms[] = {
    [EGL_ON_XCB] = {EGL_PLATFORM_XCB_EXT, {"EGL_EXT_platform_xcb", "EGL_MESA_platform_xcb"}},
    [EGL_ON_XLIB] = {EGL_PLATFORM_X11_EXT, {"EGL_EXT_platform_x11", "EGL_KHR_platform_x11"}},
    [EGL_ON_WAYLAND] = {EGL_PLATFORM_WAYLAND_EXT,
                        {"EGL_EXT_platform_wayland", "EGL_KHR_platform_wayland"}},
    [EGL_ON_SURFACELESS] = {EGL_PLATFORM_SURFACELESS_MESA, {"EGL_MESA_platform_surfaceless"}},
    [EGL_ON_DEVICE] = {EGL_PLATFORM_DEVICE_EXT, {"EGL_EXT_platform_device"}},
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct gl_display *displays;

static bool has_platform(enum egl_platform platform)
{
    const char *const *names = platforms[platform].extensions;
    return gl_has_client_extension(names[0]) || (names[1] && gl_has_client_extension(names[1]));
}

/* Programs pass no attributes. To Mesa even an empty list makes another display, but only in the
 * call of EGL 1.5, which libepoxy refuses until a context is current. */
static EGLDisplay find_surfaceless(EGLDeviceEXT device)
{
    const PFNEGLGETPLATFORMDISPLAYPROC find =
        (PFNEGLGETPLATFORMDISPLAYPROC)eglGetProcAddress("eglGetPlatformDisplay");
    EGLDisplay display = EGL_NO_DISPLAY;
    if (find && device && gl_has_client_extension("EGL_EXT_explicit_device"))
        display = find(EGL_PLATFORM_SURFACELESS_MESA, NULL,
                       (EGLAttrib[]){EGL_DEVICE_EXT, (EGLAttrib)device, EGL_NONE});
    if (find && !display)
        display = find(EGL_PLATFORM_SURFACELESS_MESA, NULL, (EGLAttrib[]){EGL_NONE});
    return display;
}

/* Without counted references, a device's display is common to the whole process. */
static void find_on_device(struct gl_display *display, EGLDeviceEXT device)
{
    if (gl_has_client_extension("EGL_KHR_display_reference"))
        display->handle =
            eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, device,
                                     (EGLint[]){EGL_TRACK_REFERENCES_KHR, EGL_TRUE, EGL_NONE});
    display->is_ours = display->handle;
    if (!display->handle)
        display->handle = eglGetPlatformDisplayEXT(EGL_PLATFORM_DEVICE_EXT, device, NULL);
}

static void find(struct gl_display *display, const struct gl_origin *origin)
{
    display->is_ours = true;
    if (egl_platform_window_system(origin->platform)) {
        display->connection = gl_connection_open(origin->platform);
        const EGLint screen[] = {EGL_PLATFORM_XCB_SCREEN_EXT, display->connection.screen, EGL_NONE};
        if (display->connection.native)
            display->handle = eglGetPlatformDisplayEXT(
                platforms[origin->platform].name, display->connection.native,
                origin->platform == EGL_ON_XCB ? screen : NULL);
        return;
    }
    const struct gl_gpus gpus = gl_gpus_list();
    EGLDeviceEXT device =
        origin->gpu != ANY_GPU && origin->gpu < gpus.count ? gpus.devices[origin->gpu] : NULL;
    if (origin->platform == EGL_ON_SURFACELESS)
        display->handle = find_surfaceless(device);
    else if (device)
        find_on_device(display, device);
}

/* Returns the record that counts the display's users, which may be an older one. */
static struct gl_display *add_user(struct gl_display *found)
{
    pthread_mutex_lock(&lock);
    struct gl_display *display = displays;
    while (display && display->handle != found->handle)
        display = display->next;
    if (!display) {
        display = found;
        display->is_ours &= !eglQueryString(display->handle, EGL_VERSION);
        display->next = displays;
        displays = display;
    }
    display->users++;
    pthread_mutex_unlock(&lock);
    return display;
}

struct gl_display *gl_display_open(const struct gl_origin *origin)
{
    struct gl_display *found = has_platform(origin->platform) ? calloc(1, sizeof(*found)) : NULL;
    if (!found)
        return NULL;
    find(found, origin);
    struct gl_display *display = found->handle ? add_user(found) : NULL;
    if (display != found) {
        gl_connection_close(&found->connection);
        free(found);
    }
    /* Not under our lock: this may wait for the Vulkan loader's, whose holder may wait for ours. */
    if (display && !eglInitialize(display->handle, NULL, NULL)) {
        gl_display_release(display);
        return NULL;
    }
    return display;
}

void gl_display_retain(struct gl_display *display)
{
    pthread_mutex_lock(&lock);
    display->users++;
    pthread_mutex_unlock(&lock);
}

void gl_display_release(struct gl_display *display)
{
    pthread_mutex_lock(&lock);
    if (!--display->users) {
        struct gl_display **link = &displays;
        while (*link != display)
            link = &(*link)->next;
        *link = display->next;
        if (display->is_ours && gl_connection_is_safe_to_use(&display->connection)) {
            eglTerminate(display->handle);
            gl_connection_close(&display->connection);
        }
        free(display);
    }
    pthread_mutex_unlock(&lock);
}

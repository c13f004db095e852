/*
 * Each EGL platform serves when it is the only one. The driver calls EGL through libepoxy's
 * function pointers, so a test can hide the others there.
 */
#include <epoxy/egl.h>

#include "support/test.h"

#define BARE .vkongl_only = true, .no_device = true
#define PLATFORM_XCB 0x31DC
#define PLATFORM_SURFACELESS 0x31DD

static __typeof__(eglQueryString) real_query_string;
static const char *client_extensions;
static _Atomic EGLenum platform_used;

static const char *query_string(EGLDisplay display, EGLint name)
{
    return display == EGL_NO_DISPLAY && name == EGL_EXTENSIONS ? client_extensions
                                                               : real_query_string(display, name);
}

static EGLDisplay get_display(EGLenum platform, void *native, const EGLint *attributes)
{
    platform_used = platform;
    return ((PFNEGLGETPLATFORMDISPLAYEXTPROC)eglGetProcAddress("eglGetPlatformDisplayEXT"))(
        platform, native, attributes);
}

static void expect_to_run_on(const char *extension, EGLenum platform)
{
    if (!epoxy_has_egl_extension(EGL_NO_DISPLAY, extension))
        SKIP("needs %s", extension);
    client_extensions = text("EGL_EXT_client_extensions EGL_EXT_platform_base EGL_EXT_device_base "
                             "EGL_EXT_device_enumeration EGL_EXT_device_query %s",
                             extension);
    real_query_string = epoxy_eglQueryString;
    epoxy_eglQueryString = query_string;
    epoxy_eglGetPlatformDisplayEXT = get_display;
    open_device();
    expect_working_device();
    EXPECT_EQ(platform_used, platform);
}

static void ask_for_x11(void)
{
    REQUIRE(getenv("DISPLAY"));
    require_instance_extension("VK_KHR_xcb_surface");
}

TEST(egl_platform, surfaceless, BARE)
{
    expect_to_run_on("EGL_MESA_platform_surfaceless", PLATFORM_SURFACELESS);
}

/* The probe sees every platform, and has to find the driver that Mesa's software device has. */
TEST(egl_platform, device, BARE, .environment = "GALLIUM_DRIVER=llvmpipe LIBGL_ALWAYS_SOFTWARE=1")
{
    unsetenv("MESA_LOADER_DRIVER_OVERRIDE");
    expect_to_run_on("EGL_EXT_platform_device", EGL_PLATFORM_DEVICE_EXT);
}

TEST(egl_platform, xcb, BARE)
{
    ask_for_x11();
    bool standard = epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_xcb");
    expect_to_run_on(standard ? "EGL_EXT_platform_xcb" : "EGL_MESA_platform_xcb", PLATFORM_XCB);
}

TEST(egl_platform, xlib, BARE)
{
    ask_for_x11();
    expect_to_run_on("EGL_EXT_platform_x11", EGL_PLATFORM_X11_EXT);
}

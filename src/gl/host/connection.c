#include "gl/host/connection.h"

#include <stdlib.h>
#ifdef VK_USE_PLATFORM_XCB_KHR
#include <X11/Xlib-xcb.h>
#endif
#ifdef VK_USE_PLATFORM_WAYLAND_KHR
#include <wayland-client.h>
#endif

struct gl_connection gl_connection_open(enum egl_platform platform)
{
    struct gl_connection connection = {.platform = platform};
    const char *server = gl_platform_server(egl_platform_window_system(platform));
    if (!server)
        return connection;
#ifdef VK_USE_PLATFORM_XCB_KHR
    if (platform == EGL_ON_XCB) {
        xcb_connection_t *xcb = xcb_connect(server, &connection.screen);
        if (xcb_connection_has_error(xcb))
            xcb_disconnect(xcb);
        else
            connection.native = connection.x11 = xcb;
    }
    if (platform == EGL_ON_XLIB) {
        connection.native = XOpenDisplay(server);
        connection.x11 = connection.native ? XGetXCBConnection(connection.native) : NULL;
    }
    if (connection.x11)
        connection.x11_watch = xcb_connect(server, NULL);
#endif
#ifdef VK_USE_PLATFORM_WAYLAND_KHR
    if (platform == EGL_ON_WAYLAND)
        connection.native = wl_display_connect(server);
#endif
    return connection;
}

void gl_connection_sync(const struct gl_connection *connection)
{
#ifdef VK_USE_PLATFORM_XCB_KHR
    if (connection->x11)
        free(
            xcb_get_input_focus_reply(connection->x11, xcb_get_input_focus(connection->x11), NULL));
#endif
}

bool gl_connection_is_safe_to_use(const struct gl_connection *connection)
{
#ifdef VK_USE_PLATFORM_XCB_KHR
    if (connection->platform == EGL_ON_XLIB && connection->x11) {
        gl_connection_sync(connection);
        return !xcb_connection_has_error(connection->x11);
    }
#endif
    return true;
}

void gl_connection_close(const struct gl_connection *connection)
{
    if (!connection->native)
        return;
#ifdef VK_USE_PLATFORM_XCB_KHR
    if (connection->x11_watch)
        xcb_disconnect(connection->x11_watch);
    if (connection->platform == EGL_ON_XCB)
        xcb_disconnect(connection->native);
    if (connection->platform == EGL_ON_XLIB)
        XCloseDisplay(connection->native);
#endif
#ifdef VK_USE_PLATFORM_WAYLAND_KHR
    if (connection->platform == EGL_ON_WAYLAND)
        wl_display_disconnect(connection->native);
#endif
}

/* X11 windows, on the program's connection.
 *
 * Every request is a checked one. An unchecked error would land in the program's event queue, and
 * Xlib's default handler answers that by ending the process. */
#include <stdlib.h>
#include <xcb/xcb.h>

#include "util/log.h"
#include "wsi/surface.h"

#define WINDOW_GONE() FAIL(VK_ERROR_SURFACE_LOST_KHR, "the X11 window or its server has gone")

struct x11_canvas {
    struct canvas base;
    uint8_t depth;
    xcb_gcontext_t context;
};

static bool has_word_pixels(const xcb_setup_t *setup, uint8_t depth)
{
    const xcb_format_t *formats = xcb_setup_pixmap_formats(setup);
    for (int i = 0; i < xcb_setup_pixmap_formats_length(setup); i++) {
        if (formats[i].depth == depth)
            return formats[i].bits_per_pixel == 32;
    }
    return false;
}

static bool depth_has_rgb_visual(const xcb_depth_t *depth, xcb_visualid_t id)
{
    const xcb_visualtype_t *visuals = xcb_depth_visuals(depth);
    for (int i = 0; i < xcb_depth_visuals_length(depth); i++) {
        if (visuals[i].visual_id == id)
            return visuals[i].red_mask == 0xff0000 && visuals[i].blue_mask == 0xff;
    }
    return false;
}

/* Returns 24 or 32 for a visual whose pixels are laid out as read-back's are, and else 0. */
static uint8_t presentable_depth(xcb_connection_t *connection, xcb_visualid_t visual)
{
    const xcb_setup_t *setup = xcb_get_setup(connection);
    if (!setup || setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST)
        return 0;
    for (xcb_screen_iterator_t screen = xcb_setup_roots_iterator(setup); screen.rem;
         xcb_screen_next(&screen)) {
        for (xcb_depth_iterator_t depth = xcb_screen_allowed_depths_iterator(screen.data);
             depth.rem; xcb_depth_next(&depth)) {
            if (depth_has_rgb_visual(depth.data, visual))
                return has_word_pixels(setup, depth.data->depth) ? depth.data->depth : 0;
        }
    }
    return 0;
}

bool x11_visual_is_presentable(void *connection, uint32_t visual)
{
    return presentable_depth(connection, visual) != 0;
}

static VkResult get_visual(const struct wsi_window *window, xcb_visualid_t *visual, uint8_t *depth)
{
    xcb_generic_error_t *error = NULL;
    xcb_get_window_attributes_reply_t *reply = xcb_get_window_attributes_reply(
        window->connection, xcb_get_window_attributes(window->connection, window->id), &error);
    free(error);
    if (!reply)
        return WINDOW_GONE();
    *visual = reply->visual;
    *depth = presentable_depth(window->connection, reply->visual);
    free(reply);
    return VK_SUCCESS;
}

static VkResult x11_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    xcb_visualid_t visual;
    uint8_t depth = 0;
    VkResult result = get_visual(window, &visual, &depth);
    traits->presentable = depth != 0;
    traits->composite_alpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR |
                              VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR |
                              (depth == 32 ? VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR : 0);
    return result;
}

static VkResult x11_get_extent(const struct wsi_window *window, VkExtent2D *extent)
{
    xcb_generic_error_t *error = NULL;
    xcb_get_geometry_reply_t *reply = xcb_get_geometry_reply(
        window->connection, xcb_get_geometry(window->connection, window->id), &error);
    free(error);
    if (!reply)
        return WINDOW_GONE();
    *extent = (VkExtent2D){reply->width, reply->height};
    free(reply);
    return VK_SUCCESS;
}

/* Its round trip also makes sure that the server knows the window before our own connection asks.
 */
static VkResult x11_describe_for_egl(const struct wsi_window *window, struct gl_window_info *info)
{
    uint8_t depth = 0;
    VkResult result = get_visual(window, &info->visual, &depth);
    info->server_socket = xcb_get_file_descriptor(window->connection);
    info->id = window->id;
    info->has_alpha = depth == 32;
    return result;
}

static VkResult check(xcb_connection_t *connection, xcb_void_cookie_t request)
{
    xcb_generic_error_t *error = xcb_request_check(connection, request);
    bool failed = error || xcb_connection_has_error(connection);
    free(error);
    return failed ? WINDOW_GONE() : VK_SUCCESS;
}

static VkResult x11_open(struct canvas *base)
{
    struct x11_canvas *canvas = CONTAINER_OF(base, struct x11_canvas, base);
    xcb_connection_t *connection = base->window.connection;
    xcb_visualid_t visual;
    VkResult result = get_visual(&base->window, &visual, &canvas->depth);
    if (result != VK_SUCCESS)
        return result;
    base->pixels = malloc(sizeof(uint32_t) * base->info.extent.width * base->info.extent.height);
    if (!base->pixels)
        return OUT_OF_HOST_MEMORY();

    canvas->context = xcb_generate_id(connection);
    return check(connection,
                 xcb_create_gc_checked(connection, canvas->context, base->window.id, 0, NULL));
}

static void make_opaque(uint8_t *pixels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pixels[4 * i + 3] = UINT8_MAX;
}

static VkResult x11_show(struct canvas *base)
{
    const struct x11_canvas *canvas = CONTAINER_OF(base, struct x11_canvas, base);
    xcb_connection_t *connection = base->window.connection;
    const VkExtent2D extent = base->info.extent;
    uint8_t *pixels = base->pixels;
    if (canvas->depth == 32 && base->info.opaque)
        make_opaque(pixels, (size_t)extent.width * extent.height);

    /* A request's length is limited, and is counted in words, as pixels are. */
    const uint32_t header_words = 8;
    const uint32_t max_words = xcb_get_maximum_request_length(connection);
    const uint32_t strip_rows = MAX((max_words - header_words) / extent.width, 1);
    VkResult result = VK_SUCCESS;
    for (uint32_t y = 0; y < extent.height && result == VK_SUCCESS; y += strip_rows) {
        uint32_t rows = MIN(strip_rows, extent.height - y);
        xcb_void_cookie_t request = xcb_put_image_checked(
            connection, XCB_IMAGE_FORMAT_Z_PIXMAP, base->window.id, canvas->context, extent.width,
            rows, 0, (int16_t)y, 0, canvas->depth, 4 * extent.width * rows,
            pixels + (size_t)4 * extent.width * y);
        result = check(connection, request);
    }
    return result;
}

static void x11_close(struct canvas *base)
{
    const struct x11_canvas *canvas = CONTAINER_OF(base, struct x11_canvas, base);
    xcb_connection_t *connection = base->window.connection;
    if (canvas->context)
        xcb_discard_reply(connection, xcb_free_gc_checked(connection, canvas->context).sequence);
    free(base->pixels);
}

const struct window_system x11_system = {
    .can_tear = true,
    .get_traits = x11_get_traits,
    .get_extent = x11_get_extent,
    .describe_for_egl = x11_describe_for_egl,
    .canvas_bytes = sizeof(struct x11_canvas),
    .open = x11_open,
    .show = x11_show,
    .close = x11_close,
};

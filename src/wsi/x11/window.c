#include "wsi/x11/window.h"

#include <poll.h>
#include <stdlib.h>

#define DOZE_MILLISECONDS 1

static struct x11_visual describe_visual(const xcb_setup_t *setup, const xcb_visualtype_t *type,
                                         uint8_t depth)
{
    const bool has_colors = type->_class == XCB_VISUAL_CLASS_TRUE_COLOR ||
                            type->_class == XCB_VISUAL_CLASS_DIRECT_COLOR;
    const uint32_t colors = type->red_mask | type->green_mask | type->blue_mask;
    const xcb_format_t *formats = xcb_setup_pixmap_formats(setup);
    for (int i = 0; has_colors && i < xcb_setup_pixmap_formats_length(setup); i++) {
        if (formats[i].depth == depth && formats[i].bits_per_pixel % 8 == 0)
            return (struct x11_visual){
                .id = type->visual_id,
                .depth = depth,
                .pixel_bytes = formats[i].bits_per_pixel / 8,
                .row_alignment_bytes = formats[i].scanline_pad / 8,
                .is_big_endian = setup->image_byte_order == XCB_IMAGE_ORDER_MSB_FIRST,
                .masks = {type->red_mask, type->green_mask, type->blue_mask,
                          bit_range(0, depth) & ~colors},
            };
    }
    return (struct x11_visual){0};
}

static const xcb_visualtype_t *find_in_depth(const xcb_depth_t *depth, xcb_visualid_t id)
{
    const xcb_visualtype_t *types = xcb_depth_visuals(depth);
    for (int i = 0; i < xcb_depth_visuals_length(depth); i++) {
        if (types[i].visual_id == id)
            return &types[i];
    }
    return NULL;
}

static struct x11_visual find_visual(xcb_connection_t *connection, xcb_visualid_t id)
{
    const xcb_setup_t *setup = xcb_get_setup(connection);
    if (!setup)
        return (struct x11_visual){0};
    for (xcb_screen_iterator_t screen = xcb_setup_roots_iterator(setup); screen.rem;
         xcb_screen_next(&screen)) {
        for (xcb_depth_iterator_t depth = xcb_screen_allowed_depths_iterator(screen.data);
             depth.rem; xcb_depth_next(&depth)) {
            const xcb_visualtype_t *type = find_in_depth(depth.data, id);
            if (type)
                return describe_visual(setup, type, depth.data->depth);
        }
    }
    return (struct x11_visual){0};
}

bool x11_visual_is_presentable(void *connection, uint32_t visual)
{
    return find_visual(connection, visual).depth;
}

VkResult x11_get_visual(const struct wsi_window *window, struct x11_visual *visual)
{
    xcb_generic_error_t *error = NULL;
    xcb_get_window_attributes_reply_t *reply = xcb_get_window_attributes_reply(
        window->connection, xcb_get_window_attributes(window->connection, window->id), &error);
    free(error);
    if (!reply)
        return WINDOW_GONE();
    *visual = find_visual(window->connection, reply->visual);
    free(reply);
    return VK_SUCCESS;
}

VkResult x11_get_traits(const struct wsi_window *window, struct window_traits *traits)
{
    struct x11_visual visual = {0};
    VkResult result = x11_get_visual(window, &visual);
    traits->presentable = visual.depth;
    traits->composite_alpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR |
                              VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR |
                              (visual.masks[3] ? VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR : 0);
    return result;
}

VkResult x11_get_extent(const struct wsi_window *window, VkExtent2D *extent)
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

bool x11_succeeds(xcb_connection_t *connection, xcb_void_cookie_t request)
{
    xcb_generic_error_t *error = xcb_request_check(connection, request);
    const bool failed = error || xcb_connection_has_error(connection);
    free(error);
    return !failed;
}

VkResult x11_check(xcb_connection_t *connection, xcb_void_cookie_t request)
{
    return x11_succeeds(connection, request) ? VK_SUCCESS : WINDOW_GONE();
}

void x11_doze(xcb_connection_t *connection)
{
    poll(&(struct pollfd){.fd = xcb_get_file_descriptor(connection), .events = POLLIN}, 1,
         DOZE_MILLISECONDS);
}

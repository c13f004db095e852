#include "wsi/x11_window.h"

#include <unistd.h>

pid_t server;
xcb_connection_t *connection;

void connect_and_open_device(struct xvfb_options options)
{
    const char *display;
    server = start_xvfb_with(options, &display);
    setenv("DISPLAY", display, true);
    connection = xcb_connect(display, NULL);
    EXPECT(!xcb_connection_has_error(connection));
    open_device();
}

static const xcb_screen_t *first_screen(void)
{
    return xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
}

xcb_depth_t *find_depth(uint8_t depth)
{
    if (!connection)
        connect_and_open_device((struct xvfb_options){0});
    xcb_depth_iterator_t found = xcb_screen_allowed_depths_iterator(first_screen());
    while (found.rem && found.data->depth != depth)
        xcb_depth_next(&found);
    EXPECT(found.rem && found.data->visuals_len);
    return found.data;
}

/* Flushes nothing: the driver has to cope with a window that the server has not heard of. */
struct window open_window_on(xcb_visualid_t visual, int16_t x, uint16_t size, uint8_t depth)
{
    const xcb_window_t root = first_screen()->root;
    EXPECT(INSTANCE_COMMAND(vkGetPhysicalDeviceXcbPresentationSupportKHR)(t.physical, 0, connection,
                                                                          visual));
    const xcb_colormap_t colormap = xcb_generate_id(connection);
    xcb_create_colormap(connection, XCB_COLORMAP_ALLOC_NONE, colormap, root, visual);
    struct window window = {xcb_generate_id(connection)};
    xcb_create_window(connection, depth, window.id, root, x, 0, size, size, 0,
                      XCB_WINDOW_CLASS_INPUT_OUTPUT, visual, XCB_CW_BORDER_PIXEL | XCB_CW_COLORMAP,
                      (uint32_t[]){0, colormap});
    xcb_map_window(connection, window.id);
    VK_OK(INSTANCE_COMMAND(vkCreateXcbSurfaceKHR)(
        t.instance, INFO(XcbSurfaceCreateInfoKHR, .connection = connection, .window = window.id),
        NULL, &window.surface));
    return window;
}

struct window open_window(int16_t x, uint16_t size, uint8_t depth)
{
    return open_window_on(xcb_depth_visuals(find_depth(depth))->visual_id, x, size, depth);
}

static uint8_t channel(uint32_t pixel, uint32_t mask)
{
    return mask ? (uint8_t)(((uint64_t)(pixel & mask) * UINT8_MAX + mask / 2) / mask) : UINT8_MAX;
}

static struct pixels grab(xcb_window_t id, uint16_t size)
{
    xcb_get_image_reply_t *reply = xcb_get_image_reply(
        connection,
        xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, id, 0, 0, size, size, UINT32_MAX),
        NULL);
    EXPECT(reply);
    const xcb_visualtype_t *visual = xcb_depth_visuals(find_depth(reply->depth));
    while (visual->visual_id != reply->visual)
        visual++;
    const uint32_t masks[] = {visual->red_mask, visual->green_mask, visual->blue_mask,
                              reply->depth == 32 ? 0xff000000 : 0};
    const size_t row_bytes = (size_t)xcb_get_image_data_length(reply) / size;
    const size_t pixel_bytes = reply->depth > 16 ? 4 : 2;
    uint8_t *channels = scratch((size_t)4 * size * size);
    for (size_t i = 0; i < (size_t)size * size; i++) {
        uint32_t pixel = 0;
        memcpy(&pixel, xcb_get_image_data(reply) + i / size * row_bytes + i % size * pixel_bytes,
               pixel_bytes);
        for (size_t c = 0; c < ARRAY_SIZE(masks); c++)
            channels[4 * i + c] = channel(pixel, masks[c]);
    }
    free(reply);
    return (struct pixels){size, size, {channels}};
}

struct pixels grab_when(xcb_window_t id, uint16_t size, uint32_t last_pixel)
{
    VK_OK(vkQueueWaitIdle(t.queue));
    struct pixels pixels = grab(id, size);
    for (int tries = 1;
         tries < 30 && !lane_is_blind() && pixel_at(pixels, size - 1, size - 1) != last_pixel;
         tries++) {
        usleep(10000 * tries);
        pixels = grab(id, size);
    }
    return pixels;
}

const char corner_shader[] = "layout(location = 0) out vec4 color;"
                             "void main() {"
                             "    color = gl_FragCoord.y > 1 ? vec4(0, 0, 1, 1)"
                             "          : gl_FragCoord.x > 1 ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);"
                             "}";

VkResult show_drawn(const struct chain *chain, const char *fragment)
{
    uint32_t index;
    EXPECT(try_acquire(chain, UINT64_MAX, &index) >= 0);
    struct image image = begin_frame(chain, index);
    begin_rendering(&image, NULL);
    use_graphics(.fragment = fragment, .color_format = image.format);
    draw(3);
    end_rendering();
    return end_frame(chain, index);
}

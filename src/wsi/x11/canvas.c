#include "wsi/x11/canvas.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xcb/shm.h>

#include "wsi/shared_memory.h"

#define FRAME_PIXEL_BYTES 4

static bool has_layout_of_frames(const struct x11_visual *visual)
{
    return visual->pixel_bytes == FRAME_PIXEL_BYTES && !visual->is_big_endian &&
           visual->masks[0] == 0xff0000 && visual->masks[1] == 0xff00 && visual->masks[2] == 0xff;
}

static size_t canvas_bytes(const struct x11_canvas *canvas)
{
    return canvas->row_bytes * canvas->extent.height;
}

/* Sending a file over any other kind of socket would break the program's connection. */
static bool can_share_files(xcb_connection_t *connection)
{
    struct sockaddr_storage address = {0};
    socklen_t address_bytes = sizeof(address);
    const xcb_query_extension_reply_t *extension = xcb_get_extension_data(connection, &xcb_shm_id);
    if (!extension || !extension->present ||
        getsockname(xcb_get_file_descriptor(connection), (struct sockaddr *)&address,
                    &address_bytes) ||
        address.ss_family != AF_UNIX)
        return false;
    xcb_generic_error_t *error = NULL;
    xcb_shm_query_version_reply_t *version =
        xcb_shm_query_version_reply(connection, xcb_shm_query_version(connection), &error);
    const bool is_new = version && (version->major_version > 1 || version->minor_version >= 2);
    free(version);
    free(error);
    return is_new;
}

static void share_pixels(struct x11_canvas *canvas, int file)
{
    xcb_connection_t *connection = canvas->connection;
    if (!can_share_files(connection)) {
        close(file);
        return;
    }
    const xcb_shm_seg_t segment = xcb_generate_id(connection);
    /* xcb closes the file. */
    if (x11_succeeds(connection, xcb_shm_attach_fd_checked(connection, segment, file, true)))
        canvas->segment = segment;
}

VkResult x11_canvas_open(struct x11_canvas *canvas, const struct output *output,
                         const struct x11_visual *visual)
{
    xcb_connection_t *connection = output->window.connection;
    const VkExtent2D extent = output->extent;
    *canvas = (struct x11_canvas){
        .connection = connection,
        .window = output->window.id,
        .visual = *visual,
        .extent = extent,
        .row_bytes =
            align_up((uint64_t)extent.width * visual->pixel_bytes, visual->row_alignment_bytes),
        .opaque = output->opaque,
    };
    const int file = shared_memory_create(canvas_bytes(canvas), (void **)&canvas->pixels);
    if (file < 0)
        return OUT_OF_HOST_MEMORY();
    share_pixels(canvas, file);
    canvas->frame = has_layout_of_frames(visual)
                        ? canvas->pixels
                        : malloc((size_t)FRAME_PIXEL_BYTES * extent.width * extent.height);
    if (!canvas->frame)
        return OUT_OF_HOST_MEMORY();

    canvas->context = xcb_generate_id(connection);
    return x11_check(connection,
                     xcb_create_gc_checked(connection, canvas->context, canvas->window, 0, NULL));
}

void x11_canvas_close(struct x11_canvas *canvas)
{
    xcb_connection_t *connection = canvas->connection;
    if (canvas->context)
        xcb_discard_reply(connection, xcb_free_gc_checked(connection, canvas->context).sequence);
    if (canvas->segment)
        x11_succeeds(connection, xcb_shm_detach_checked(connection, canvas->segment));
    if (canvas->frame != canvas->pixels)
        free(canvas->frame);
    if (canvas->pixels)
        munmap(canvas->pixels, canvas_bytes(canvas));
}

/* For each of a frame's four bytes, and each value of it, the bits that it gives a pixel. */
struct channel_tables {
    uint32_t bits[FRAME_PIXEL_BYTES][UINT8_MAX + 1];
};

static void fill_tables(const struct x11_canvas *canvas, struct channel_tables *tables)
{
    static const size_t channel_of_byte[] = {2, 1, 0, 3};
    for (size_t byte = 0; byte < FRAME_PIXEL_BYTES; byte++) {
        const uint32_t mask = canvas->visual.masks[channel_of_byte[byte]];
        const int shift = mask ? __builtin_ctz(mask) : 0;
        for (uint64_t value = 0; value <= UINT8_MAX; value++)
            tables->bits[byte][value] =
                byte == 3 && canvas->opaque
                    ? mask
                    : (uint32_t)((value * (mask >> shift) + UINT8_MAX / 2) / UINT8_MAX) << shift;
    }
}

void x11_canvas_convert(struct x11_canvas *canvas, VkRect2D part)
{
    const struct x11_visual *visual = &canvas->visual;
    if (canvas->frame == canvas->pixels && !(canvas->opaque && visual->masks[3]))
        return;
    struct channel_tables tables;
    fill_tables(canvas, &tables);
    const size_t width = canvas->extent.width, pixel_bytes = visual->pixel_bytes;
    for (size_t y = (size_t)part.offset.y; y < part.offset.y + part.extent.height; y++) {
        const uint8_t *from = canvas->frame + FRAME_PIXEL_BYTES * width * y;
        uint8_t *to = canvas->pixels + canvas->row_bytes * y;
        for (size_t x = 0; x < width; x++, from += FRAME_PIXEL_BYTES, to += pixel_bytes) {
            const uint32_t pixel = tables.bits[0][from[0]] | tables.bits[1][from[1]] |
                                   tables.bits[2][from[2]] | tables.bits[3][from[3]];
            for (size_t byte = 0; byte < pixel_bytes; byte++)
                to[visual->is_big_endian ? pixel_bytes - 1 - byte : byte] = pixel >> 8 * byte;
        }
    }
}

/* Whole rows, in strips: a request's length is limited. */
static VkResult put_through_socket(const struct x11_canvas *canvas, VkRect2D part)
{
    const size_t header_bytes = 32;
    const size_t max_bytes = (size_t)4 * xcb_get_maximum_request_length(canvas->connection);
    const uint32_t strip_rows = MAX((max_bytes - header_bytes) / canvas->row_bytes, 1);
    const uint32_t end = part.offset.y + part.extent.height;
    VkResult result = VK_SUCCESS;
    for (uint32_t y = part.offset.y, rows; y < end && result == VK_SUCCESS; y += rows) {
        rows = MIN(strip_rows, end - y);
        result = x11_check(canvas->connection,
                           xcb_put_image_checked(canvas->connection, XCB_IMAGE_FORMAT_Z_PIXMAP,
                                                 canvas->window, canvas->context,
                                                 canvas->extent.width, rows, 0, (int16_t)y, 0,
                                                 canvas->visual.depth, canvas->row_bytes * rows,
                                                 canvas->pixels + canvas->row_bytes * y));
    }
    return result;
}

/* The round trip also tells that the server has read the memory. */
VkResult x11_canvas_put(struct x11_canvas *canvas, VkRect2D part)
{
    if (!canvas->segment)
        return put_through_socket(canvas, part);
    return x11_check(canvas->connection,
                     xcb_shm_put_image_checked(
                         canvas->connection, canvas->window, canvas->context, canvas->extent.width,
                         canvas->extent.height, part.offset.x, part.offset.y, part.extent.width,
                         part.extent.height, part.offset.x, part.offset.y, canvas->visual.depth,
                         XCB_IMAGE_FORMAT_Z_PIXMAP, false, canvas->segment, 0));
}

#include "wsi/wayland/buffer.h"

#include <sys/mman.h>
#include <unistd.h>

#include "wsi/shared_memory.h"
#include "wsi/wayland/linux_dmabuf.h"

#define IMPORT_TIMEOUT_MS 2000

static void on_release(void *data, struct wl_buffer *handle)
{
    struct wayland_buffer *buffer = data;
    buffer->is_busy = false;
}

static const struct wl_buffer_listener buffer_listener = {on_release};

struct import {
    bool is_answered;
    struct wl_buffer *handle;
};

static void on_created(void *data, struct zwp_linux_buffer_params_v1 *params,
                       struct wl_buffer *handle)
{
    *(struct import *)data = (struct import){true, handle};
}

static void on_failed(void *data, struct zwp_linux_buffer_params_v1 *params)
{
    on_created(data, params, NULL);
}

static bool is_answered(void *argument)
{
    const struct import *import = argument;
    return import->is_answered;
}

/* The request that does not wait for an answer would end the connection if it were refused. */
static struct wl_buffer *import_dma_buf(struct wayland_link *link, const struct gl_dma_buf *dma_buf,
                                        VkExtent2D extent)
{
    static const struct zwp_linux_buffer_params_v1_listener listener = {on_created, on_failed};
    struct zwp_linux_buffer_params_v1 *params = zwp_linux_dmabuf_v1_create_params(link->dma_buf);
    if (!params)
        return NULL;
    struct import import = {0};
    zwp_linux_buffer_params_v1_add_listener(params, &listener, &import);
    for (int plane = 0; plane < dma_buf->plane_count; plane++)
        zwp_linux_buffer_params_v1_add(params, dma_buf->files[plane], plane,
                                       dma_buf->offsets[plane], dma_buf->strides[plane],
                                       dma_buf->modifier >> 32, (uint32_t)dma_buf->modifier);
    zwp_linux_buffer_params_v1_create(params, (int32_t)extent.width, (int32_t)extent.height,
                                      dma_buf->fourcc, 0);
    wayland_link_wait(link, is_answered, &import, IMPORT_TIMEOUT_MS);
    zwp_linux_buffer_params_v1_destroy(params);
    return import.handle;
}

bool wayland_buffer_export(struct wayland_buffer *buffer, struct wayland_link *link,
                           const struct output *output, const struct gl_frame *frame)
{
    struct gl_dma_buf *dma_buf = &buffer->dma_buf;
    if (!link->dma_buf || !gl_dma_buf_create(output->device, frame, dma_buf))
        return false;
    /* Another GPU would take an implicit layout too, and show it scrambled. */
    if (wayland_link_takes(link, dma_buf->fourcc, dma_buf->modifier) &&
        (dma_buf->modifier != IMPLICIT_MODIFIER ||
         gl_device_caps(output->device)->origin.drives_screen))
        buffer->handle = import_dma_buf(link, dma_buf, output->extent);
    for (int plane = 0; plane < dma_buf->plane_count; plane++)
        close(dma_buf->files[plane]);

    if (buffer->handle)
        wl_buffer_add_listener(buffer->handle, &buffer_listener, buffer);
    else
        gl_dma_buf_destroy(output->device, dma_buf);
    return buffer->handle;
}

static size_t frame_bytes(const struct output *output)
{
    return sizeof(uint32_t) * output->extent.width * output->extent.height;
}

VkResult wayland_buffer_map(struct wayland_buffer *buffer, struct wayland_link *link,
                            const struct output *output)
{
    const int file = shared_memory_create(frame_bytes(output), &buffer->pixels);
    if (file < 0)
        return OUT_OF_HOST_MEMORY();
    struct wl_shm_pool *pool = wl_shm_create_pool(link->shm, file, (int32_t)frame_bytes(output));
    close(file);
    if (!pool)
        return OUT_OF_HOST_MEMORY();
    const int32_t width = (int32_t)output->extent.width, height = (int32_t)output->extent.height;
    buffer->handle =
        wl_shm_pool_create_buffer(pool, 0, width, height, 4 * width,
                                  output->opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888);
    wl_shm_pool_destroy(pool);
    if (!buffer->handle)
        return OUT_OF_HOST_MEMORY();
    wl_buffer_add_listener(buffer->handle, &buffer_listener, buffer);
    return VK_SUCCESS;
}

VkResult wayland_buffer_fill(struct wayland_buffer *buffer, const struct output *output,
                             const struct showing *showing)
{
    return buffer->pixels ? output_read_frame(output, showing, buffer->pixels)
                          : gl_dma_buf_fill(output->device, showing->frame, &buffer->dma_buf);
}

void wayland_buffer_destroy(struct wayland_buffer *buffer, const struct output *output)
{
    if (buffer->handle)
        wl_buffer_destroy(buffer->handle);
    if (buffer->pixels)
        munmap(buffer->pixels, frame_bytes(output));
    gl_dma_buf_destroy(output->device, &buffer->dma_buf);
}

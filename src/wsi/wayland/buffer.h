/* A wl_buffer: a dma-buf that the GPU fills, or shared memory that frames are read back into. */
#pragma once

#include "gl/replay/dma_buf.h"
#include "wsi/wayland/link.h"

struct wayland_buffer {
    struct wl_buffer *handle;
    bool is_busy; /* the compositor has it */
    struct gl_dma_buf dma_buf;
    void *pixels; /* NULL for a dma-buf */
};

/* Returns false where GL cannot export the frame, or the compositor does not take it. */
bool wayland_buffer_export(struct wayland_buffer *buffer, struct wayland_link *link,
                           const struct output *output, const struct gl_frame *frame);
VkResult wayland_buffer_map(struct wayland_buffer *buffer, struct wayland_link *link,
                            const struct output *output);
VkResult wayland_buffer_fill(struct wayland_buffer *buffer, const struct output *output,
                             const struct showing *showing);
void wayland_buffer_destroy(struct wayland_buffer *buffer, const struct output *output);

/* A swapchain image on its way out of GL. It has four 8-bit channels. */
#pragma once

#include "gl/resource/image.h"

enum frame_use {
    FRAME_AS_IS,     /* only the GL thread reads it, if anything does */
    FRAME_TO_WINDOW, /* another context samples it */
    FRAME_TO_HOST,
};

struct gl_frame {
    struct gl_image *image;
    bool opaque; /* its alpha is to be ignored */

    uint32_t texture;
    uint32_t view; /* yields the stored values in red, green, blue order, with no sRGB decoding */
    uint32_t pack_buffer;
    bool is_packed;
    void *fence; /* after what gl_frame_prepare() asked of GL; whoever waits for it may take it */
};

/* These two run on the GL thread, the first in the queue's order. Neither waits for the GPU. */
void gl_frame_prepare(struct gl_context *context, struct gl_frame *frame, enum frame_use use);
void gl_frame_finish(struct gl_frame *frame);

/* Writes tight rows of blue, green, red and alpha bytes, top row first. The caller waits for the
 * GPU, and the GL thread does not, provided that the frame was prepared for the host. */
VkResult gl_frame_read(struct gl_device *device, struct gl_frame *frame, void *pixels);

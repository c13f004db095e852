/* A texture that a compositor can read in place. The kernel orders its reads after our writes. */
#pragma once

#include "gl/replay/frame.h"

#define MAX_DMA_BUF_PLANES 4

/* The layout is known only to the GPU's kernel driver. */
#define IMPLICIT_MODIFIER UINT64_C(0x00ffffffffffffff)

struct gl_dma_buf {
    uint32_t texture;
    uint32_t fourcc; /* that shows the frame's channels rightly */
    uint64_t modifier;
    int plane_count;
    int files[MAX_DMA_BUF_PLANES]; /* the caller closes these */
    int strides[MAX_DMA_BUF_PLANES];
    int offsets[MAX_DMA_BUF_PLANES];
};

/* For frames like that one. Returns false where GL cannot export a texture. */
bool gl_dma_buf_create(struct gl_device *device, const struct gl_frame *frame,
                       struct gl_dma_buf *buffer);
void gl_dma_buf_destroy(struct gl_device *device, struct gl_dma_buf *buffer);

/* Returns once the GPU has been given the copy of a prepared frame. */
VkResult gl_dma_buf_fill(struct gl_device *device, const struct gl_frame *frame,
                         struct gl_dma_buf *buffer);

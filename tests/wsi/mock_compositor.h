/* A Wayland compositor on a thread of the test, which takes dma-bufs and notes what it is sent. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Read it after a round trip. */
extern struct mock_compositor {
    uint64_t modifier; /* the one that it takes, with any 8-bit format */
    bool refuses_imports;

    uint32_t imports;
    _Atomic uint32_t commits, dma_buf_commits; /* with a buffer */
    _Atomic uint32_t bare_commits;             /* that leave the buffer as it is */
    uint32_t fourcc, stride;
    int32_t damage[4];
    _Atomic uint32_t first_pixel; /* of the last buffer in shared memory */
} mock;

/* Returns the client's end of a connection. */
int start_mock_compositor(void);

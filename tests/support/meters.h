/* Measures of what the driver holds and moves. */
#pragma once

#include <stdatomic.h>

#include "support/device.h"

/* Allocation callbacks that count, and fail on request. */
struct allocator {
    VkAllocationCallbacks callbacks;
    atomic_long calls, live_blocks, live_bytes;
    atomic_long failing_call; /* the value of `calls` at which one fails, or -1 */
};

struct allocator *make_allocator(void);

/* The line that VKONGL_DEBUG=stats logs at an idle wait. The byte counts are running totals. */
struct stats {
    uint64_t gl_objects, handles, scanned_bytes, uploaded_bytes, downloaded_bytes;
};

#define WITH_STATS .vkongl_only = true, .environment = "VKONGL_DEBUG=stats"
struct stats read_stats(void);

/* Of the whole process. */
size_t heap_bytes(void);
size_t count_entries(const char *folder);

/* Buffer views as GL buffer textures. */
#pragma once

#include "gl/resource/memory.h"

struct gl_buffer_view {
    struct gl_job job;
    uint64_t handle;
    struct gl_memory *memory;
    uint64_t offset;
    uint64_t size;
    struct gl_texel_buffer_format format;
    uint32_t size_words[2]; /* for a handle; see handle_word */
    uint32_t param;         /* its share of a slot_param */
    uint32_t texture;       /* made at first use */

    uint32_t copy;     /* a GL buffer of its own, where it cannot show its memory's */
    uint32_t original; /* what the copy held before it was written */
    uint64_t copied_epoch;
    bool is_dirty;
    struct gl_buffer_view *next_dirty;
};

void gl_buffer_view_destroy(struct gl_device *device, struct gl_buffer_view *view);

/* Returns its buffer texture, or 0 if its memory has been freed. */
uint32_t gl_buffer_view_use(struct gl_context *context, struct gl_buffer_view *view, bool write);

/* Carries writes from copies back to their memory. Replay calls it before each new epoch. */
void gl_buffer_views_flush(struct gl_context *context);

/* The GL thread's own state. Only files in gl/ include this. */
#pragma once

#include <epoxy/gl.h>

#include "gl/host/egl.h"
#include "gl/thread/thread.h"
#include "stream/state.h"
#include "util/array.h"
#include "util/map.h"

struct gl_stats {
    _Atomic int64_t objects; /* live textures, buffers, samplers, programs and queries */
    int64_t handles;
    uint64_t scanned_bytes;
    uint64_t uploaded_bytes;
    uint64_t downloaded_bytes;
};

struct gl_shadows {
    uint64_t round; /* a page is compared with the host's memory once in each */
    uint32_t count;
    struct gl_shadow *written;
    struct write_back *oldest, *newest; /* on their way to the host */
    uint64_t started, finished;         /* how many of those */
};

struct gl_tables {
    struct map by_binding; /* of struct table */
    uint64_t last_stamp;
    uint64_t submissions;
};

#define ZERO_BUFFER_BYTES 65536

/* What is bound where GL needs an object and the program has none. */
struct gl_stand_ins {
    GLuint vertex_array;
    GLuint framebuffer;
    GLuint zero_buffer;
    GLuint scrap_buffer;     /* for stores that lead nowhere */
    GLuint triangle_program; /* linked at first use */
};

struct active_query {
    struct gl_query_pool *pool;
    uint32_t index;
};

struct gl_counting {
    struct active_query active[2];          /* statistics and occlusion */
    uint64_t *streams[MAX_CAPTURE_STREAMS]; /* the values of each stream's active query, or NULL */
    bool is_paused;
};

struct gl_condition {
    bool is_begun;
    bool is_applied; /* GL's commands obey it now */
    GLuint query, program, vertex_array, framebuffer;
};

struct capture_buffer {
    const struct gl_buffer *buffer;
    uint64_t offset, size;
    uint64_t place; /* of the next vertex, from the offset */
};

struct gl_capture {
    bool is_begun; /* in Vulkan's terms */
    struct capture_buffer buffers[MAX_CAPTURE_BUFFERS];
    const struct shader_capture *layout; /* while GL captures, and else NULL */
    GLenum mode;
    uint32_t stream_mask;
    GLuint queries[MAX_CAPTURE_STREAMS][2];
    GLuint spill_buffer;
};

struct gl_context {
    struct gl_device *device;
    const struct gl_caps *caps;
    struct handle_table *handles;
    struct gl_device_options options;
    struct gl_egl egl;
    struct gl_stats stats;
    bool is_lost;

    /* Advances wherever another's writes may become visible: at each submission, barrier and end of
     * rendering. A copy of some memory is good for one epoch. */
    uint64_t epoch;
    uint64_t serial;         /* of the submission that is being replayed */
    uint64_t retired_serial; /* of the last one whose writes the host can see */

    struct gl_stand_ins stand_ins;
    GLuint upload_buffer;
    GLuint merge_program; /* linked at first use */
    bool was_borrowed; /* since replay last looked, which then has to set all of its state again */
    struct gl_counting counting;
    struct gl_condition condition;
    struct gl_capture capture;
    struct gl_replay *replay;
    struct gl_addresses *addresses;   /* the program's threads use these two as well */
    _Atomic uint64_t address_version; /* advances whenever an addressed range changes */
    struct gl_meta *meta;
    struct gl_images *images;
    struct gl_bindless *bindless;
    struct gl_shadows shadows;
    struct gl_buffer_view *dirty_buffer_views;
    struct map samplers; /* of struct shared_sampler, by state */
    struct gl_tables tables;
};

/* Returns NULL, or the cause of the failure. */
const char *gl_context_open(struct gl_context *context);
void gl_context_close(struct gl_context *context);
void gl_context_check_reset(struct gl_context *context);
void gl_context_log_stats(const struct gl_context *context);

/* Drains GL's error flags after an allocation. Logs and fails if GL ran out of memory. */
VkResult gl_context_check_allocation(struct gl_context *context, const char *what);

/* For a failure during replay, which has no result to return. */
void gl_context_lose(struct gl_context *context, const char *cause);

/* Both APIs list the comparisons in the same order. */
static inline GLenum gl_compare(VkCompareOp op)
{
    return GL_NEVER + (op & 7);
}

static inline VkClearColorValue swap_red_blue(VkClearColorValue color)
{
    return (VkClearColorValue){
        .uint32 = {color.uint32[2], color.uint32[1], color.uint32[0], color.uint32[3]}};
}

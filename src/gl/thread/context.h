/* The GL thread's own state. Only files in gl/ include this. */
#pragma once

#include <epoxy/egl.h>
#include <epoxy/gl.h>

#include "gl/thread/thread.h"
#include "util/array.h"
#include "util/map.h"

struct gl_egl {
    EGLDisplay display;
    EGLContext context; /* made with no config where EGL allows, and current with no surface */
    EGLConfig config;   /* EGL_NO_CONFIG_KHR, or the one that window surfaces have to use */
    void *x11;          /* the driver's own xcb_connection_t on PLATFORM_X11, else NULL */
};

struct gl_stats {
    int64_t objects; /* live textures, buffers, samplers, programs and queries */
    int64_t handles;
    uint64_t scanned_bytes;
    uint64_t uploaded_bytes;
    uint64_t downloaded_bytes;
};

struct gl_shadows {
    uint64_t round; /* a page is compared with the host's memory once in each */
    struct gl_shadow *written;
};

struct gl_tables {
    struct map by_binding; /* of struct table */
    uint64_t last_stamp;
    uint64_t submissions;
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

    GLuint empty_vertex_array;
    struct gl_replay *replay;
    struct gl_images *images;
    struct gl_bindless *bindless;
    struct gl_shadows shadows;
    struct gl_buffer_view *dirty_buffer_views;
    struct map samplers; /* of struct shared_sampler, by state */
    struct gl_tables tables;
};

/* A failure to start loses the device. */
void gl_context_start(struct gl_context *context);
void gl_context_stop(struct gl_context *context);
void gl_context_check_reset(struct gl_context *context);
void gl_context_log_stats(const struct gl_context *context);

/* The driver's own draws, dispatches, blits and clears call this first. It turns off every test,
 * mask, blend and clip, binds the empty vertex array, and has replay set all of its state again, so
 * the caller may then bind and enable what it likes. GL_FRAMEBUFFER_SRGB is left on.
 *
 * Pixel-store state and the pack and unpack buffers need no borrowing: each user sets its own. */
void gl_context_borrow(struct gl_context *context);

/* Compiles and links one of the driver's own programs; sources are NULL for absent stages. Returns
 * 0 and logs the cause on failure. */
GLuint gl_context_link(struct gl_context *context, const char *const sources[STAGE_COUNT]);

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

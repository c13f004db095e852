#include "gl/thread/context.h"

#include <inttypes.h>

#include "gl/host/probe_cache.h"
#include "gl/host/search.h"
#include "gl/thread/debug_output.h"
#include "util/log.h"

/* Where GL's defaults differ from what Vulkan always does. */
static void set_lasting_state(struct gl_context *context)
{
    if (context->options.debug & DEBUG_GL)
        gl_log_debug_output();
    glDisable(GL_DITHER);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    /* GL's row 0 is Vulkan's top row. */
    glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT);
}

static const char *open_probed_gl(struct gl_context *context)
{
    const struct gl_caps *caps = context->caps;
    const struct gl_egl_request request = {
        .debug = context->options.debug & DEBUG_GL,
        .robust_access = context->options.robust_access,
    };
    const char *cause = gl_egl_open(&context->egl, &caps->origin, &request);
    if (!cause && gl_egl_is_renderer(caps->renderer))
        return NULL;
    gl_egl_close(&context->egl);

    /* The display server may have gone since the probe, and the same GL be had without it. */
    gl_caps_forget_cached();
    struct gl_search search = {.gpu = ANY_GPU, .renderer = caps->renderer};
    if (!gl_search_open(&search, &context->egl, &request))
        return NULL;
    return cause ? cause : "the GL driver has changed since it was probed; run the program again";
}

const char *gl_context_open(struct gl_context *context)
{
    const char *cause = open_probed_gl(context);
    if (!cause)
        set_lasting_state(context);
    return cause;
}

void gl_context_close(struct gl_context *context)
{
    gl_egl_close(&context->egl);
}

void gl_context_check_reset(struct gl_context *context)
{
    if (GL_HAS(context->caps, ARB_robustness) && glGetGraphicsResetStatusARB() != GL_NO_ERROR)
        gl_context_lose(context, "the GL context was reset");
}

VkResult gl_context_check_allocation(struct gl_context *context, const char *what)
{
    VkResult result = VK_SUCCESS;
    for (GLenum error = glGetError(); error != GL_NO_ERROR; error = glGetError()) {
        if (error == GL_CONTEXT_LOST) {
            gl_context_lose(context, "the GL context was reset");
            return VK_ERROR_DEVICE_LOST;
        }
        if (error == GL_OUT_OF_MEMORY)
            result = FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY, "GL is out of memory for %s", what);
    }
    return result;
}

void gl_context_log_stats(const struct gl_context *context)
{
    const struct gl_stats *stats = &context->stats;
    log_message(LOG_INFO,
                "stats: gl_objects=%" PRId64 " handles=%" PRId64 " scanned_bytes=%" PRIu64
                " uploaded_bytes=%" PRIu64 " downloaded_bytes=%" PRIu64,
                stats->objects, stats->handles, stats->scanned_bytes, stats->uploaded_bytes,
                stats->downloaded_bytes);
}

#include "gl/thread/context.h"
#include "gl/host/probe_cache.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/log.h"

static void GLAPIENTRY receive_debug_output(GLenum source, GLenum type, GLuint id, GLenum severity,
                                            GLsizei length, const GLchar *text, const void *user)
{
    if (type == GL_DEBUG_TYPE_ERROR && source != GL_DEBUG_SOURCE_SHADER_COMPILER)
        log_message(LOG_ERROR, "GL error: %s", text);
    else if (source == GL_DEBUG_SOURCE_APPLICATION && type != GL_DEBUG_TYPE_POP_GROUP)
        log_message(LOG_INFO, "GL label: %s", text);
    else if (severity != GL_DEBUG_SEVERITY_NOTIFICATION &&
             source != GL_DEBUG_SOURCE_SHADER_COMPILER)
        log_message(LOG_INFO, "GL: %s", text);
}

/* Where GL's defaults differ from what Vulkan always does. */
static void set_lasting_state(struct gl_context *context)
{
    if (context->options.debug & DEBUG_GL) {
        glEnable(GL_DEBUG_OUTPUT);
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        glDebugMessageCallback(receive_debug_output, NULL);
    }
    glDisable(GL_DITHER);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    /* GL's row 0 is Vulkan's top row. */
    glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT);
}

const char *gl_context_open(struct gl_context *context)
{
    const struct gl_egl_request request = {
        .platform = context->caps->platform,
        .debug = context->options.debug & DEBUG_GL,
        .robust_access = context->options.robust_access,
    };
    const char *cause = gl_egl_open(&context->egl, &request);
    if (!cause && strncmp((const char *)glGetString(GL_RENDERER), context->caps->renderer,
                          sizeof(context->caps->renderer) - 1) != 0) {
        gl_egl_close(&context->egl);
        context->egl.context = EGL_NO_CONTEXT;
        cause = "the GL driver has changed since it was probed; run the program again";
    }
    if (cause) {
        gl_caps_forget_cached();
        return cause;
    }

    set_lasting_state(context);
    return NULL;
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

#include "gl/thread/debug_output.h"

#include <epoxy/gl.h>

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

void gl_log_debug_output(void)
{
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(receive_debug_output, NULL);
}

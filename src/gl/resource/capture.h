/* Transform feedback. GL captures for one program and one kind of primitive at a time, and tells
 * how far it got only through queries. So Vulkan's one capture is a row of GL's, and the place in
 * each buffer is kept here. */
#pragma once

#include "gl/resource/memory.h"
#include "gl/thread/context.h"

/* Starts GL's capture for the current program. The mode is GL_POINTS, GL_LINES or GL_TRIANGLES. */
void gl_capture_start(struct gl_context *context, const struct shader_capture *layout, GLenum mode);

/* Ends GL's capture, if there is one. To count what it wrote, which moves the places on and adds to
 * the active queries, waits for the GPU. */
void gl_capture_stop(struct gl_context *context, bool count);

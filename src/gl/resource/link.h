/* From GLSL, or from a binary, to a GL program. Each of these returns 0 on failure. */
#pragma once

#include "gl/resource/program.h"
#include "gl/thread/context.h"

/* The sources only name a stage that GL refuses. */
GLuint gl_link(const char *const glsl[STAGE_COUNT], const struct shader_source *sources);
GLuint gl_link_binary(const struct gl_caps *caps, const struct gl_binary *binary);

/* Compiles and links one of the driver's own programs; sources are NULL for absent stages. Returns
 * 0 and logs the cause on failure. */
GLuint gl_context_link(struct gl_context *context, const char *const sources[STAGE_COUNT]);

/* From GLSL, or from a binary, to a GL program. Each of these returns 0 on failure. */
#pragma once

#include "gl/resource/program.h"
#include "gl/thread/context.h"

/* The sources only name a stage that GL refuses, and are NULL for the driver's own programs. */
GLuint gl_link(const char *const glsl[STAGE_COUNT], const struct shader_source *sources);
GLuint gl_link_binary(const struct gl_caps *caps, const struct gl_binary *binary);

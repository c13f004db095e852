/* A fault is shown by a few lines of plain GL that should give one number. */
#pragma once

#include <epoxy/gl.h>

#define COVER "gl_Position = vec4(gl_VertexID / 2 * 4 - 1, gl_VertexID % 2 * 4 - 1, 0, 1);"

struct fault {
    const char *what; /* NULL at the end of a list */
    float (*run)(void);
    float expected;
    const char *extension;
};

extern const struct fault image_faults[], shader_faults[];

void attach(GLuint program, GLenum type, const char *source);
/* With a vertex shader that covers the target, and passes on its number as `id`. */
GLuint start_program(const char *fragment);
/* Draws over one pixel that holds `before` in each channel, and returns its alpha. */
float draw(GLuint program, GLenum mode, GLenum format, float before);

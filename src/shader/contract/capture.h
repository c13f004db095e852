/* Transform feedback: what a program captures, and into which of GL's binding points. */
#pragma once

#include <stdint.h>

#define SHADER_MAX_CAPTURE_BINDINGS 4

/* The GLSL of the stage that captures has a line that starts like this. The rest of it is the list
 * for glTransformFeedbackVaryings with GL_INTERLEAVED_ATTRIBS, a space before each name. */
#define SHADER_CAPTURE_LINE "// captured:"

enum capture_primitive {
    CAPTURE_AS_DRAWN, /* the vertex stage captures, so the draw's topology decides */
    CAPTURE_POINTS,
    CAPTURE_LINES,
    CAPTURE_TRIANGLES,
};

/* GL may capture fewer bytes of a vertex than Vulkan does. Then a buffer takes several binding
 * points, with the same stride. */
struct capture_binding {
    uint16_t buffer; /* Vulkan's binding */
    uint16_t stream;
    uint32_t offset; /* in bytes, from where Vulkan's next vertex goes */
    uint32_t stride;
};

struct shader_capture {
    uint32_t primitive; /* capture_primitive; set also if nothing is captured */
    uint32_t binding_count;
    struct capture_binding bindings[SHADER_MAX_CAPTURE_BINDINGS];
};

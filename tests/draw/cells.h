/* Shaders and helpers that treat a 4x4 target as 16 numbered cells, row by row. */
#pragma once

#include "support/test.h"

/* GLSL. The colours of paint() have a bit for each channel: K, R, G, Y, B, M, C, W. */
#define CELL_GLSL                                                                                  \
    "vec4 center(int cell) { return vec4(vec2(cell % 4, cell / 4) / 2 - .75, 0, 1); }"             \
    "vec4 paint(int bits) { return vec4(bits & 1, bits >> 1 & 1, bits >> 2 & 1, 1); }"

/* A vertex shader that draws a point in a cell, in a colour of paint(). */
#define POINTS(declarations, cell, color)                                                          \
    CELL_GLSL declarations "layout(location = 0) out vec4 color;"                                  \
                           "void main() { gl_Position = center(" cell                              \
                           "); gl_PointSize = 1; color = " color "; }"

#define PASS_COLOR                                                                                 \
    "layout(location = 0) in vec4 given; layout(location = 0) out vec4 color;"                     \
    "void main() { color = given; }"
#define FRAGMENT_COLOR(declarations, color)                                                        \
    declarations "layout(location = 0) out vec4 color; void main() { color = " color "; }"

#define use_points(shader, ...)                                                                    \
    use_graphics(shader, PASS_COLOR, .assembly = TOPOLOGY(POINT_LIST), __VA_ARGS__)

/* With these, quad() draws a rectangle of cells. It faces clockwise. */
extern const char quad_vertex_shader[];
#define use_quads(...) use_graphics(quad_vertex_shader, PASS_COLOR, __VA_ARGS__)
void quad(uint32_t x, uint32_t y, uint32_t width, uint32_t height, float depth, uint32_t color);
void column(uint32_t x, float depth, uint32_t color);

/* Makes a 4x4 target and starts to render to it. */
struct image begin_target(void);
void bind_vertices(uint32_t binding, struct buffer buffer, VkDeviceSize offset);
/* Records a copy of at most 3 KiB into memory that the host cannot read. */
VkBuffer on_the_device(struct buffer source);
/* Averages the samples into a new image. */
struct image resolved(struct image multisampled);

/* Ends the rendering and checks the picture. */
#define EXPECT_DRAWN(target, ...) (end_rendering(), EXPECT_PICTURE(target, __VA_ARGS__))

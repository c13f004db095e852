#version 450
#extension GL_GOOGLE_include_directive : require
// One clockwise triangle over the whole image.
#include "constants.glsl"

void main()
{
    vec2 corner = vec2(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1);
    gl_Position = vec4(corner, constants.depth, 1);
}

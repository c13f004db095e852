#version 430

// Covers the viewport if a word of a buffer is not 0, or if it is 0 and the condition is inverted.

layout(location = 0) in uint word;
layout(location = 0) uniform bool inverted;

void main()
{
    vec2 corner = vec2(gl_VertexID == 1, gl_VertexID == 2) * 4.0 - 1.0;
    gl_Position = vec4((word != 0u) != inverted ? corner : vec2(2.0), 0.0, 1.0);
}

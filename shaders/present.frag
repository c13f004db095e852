#version 430 core
// Copies a frame to a window. This is the one place where rows are turned over.

layout(binding = 0) uniform sampler2D frame;
layout(location = 0) uniform int window_height;
layout(location = 0) out vec4 color;

void main()
{
    ivec2 position = ivec2(gl_FragCoord.xy);
    color = texelFetch(frame, ivec2(position.x, window_height - 1 - position.y), 0);
}

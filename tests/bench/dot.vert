#version 450

// Triangle n covers pixel n of a square target alone. Both Vulkan and plain GL compile this.

#ifndef VULKAN
#define gl_VertexIndex gl_VertexID
#endif

const int side = 100;

void main()
{
    int pixel = gl_VertexIndex / 3 % (side * side);
    int corner = gl_VertexIndex % 3;
    vec2 position = vec2(pixel % side, pixel / side) + vec2(corner == 1, corner == 2) * 1.25;
    gl_Position = vec4(position * (2.0 / side) - 1.0, 0.0, 1.0);
}

#version 460

layout(vertices = 3) out;
struct S {
    vec2 a[2];
    int b;
};
layout(location = 0) in S s[];
layout(location = 0) out S copies[];
layout(location = 4) patch out vec4 sum;

void main()
{
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
    copies[gl_InvocationID] = s[gl_PatchVerticesIn - 1];
    barrier();
    sum.yz = copies[2].a[gl_PrimitiveID];
    gl_TessLevelOuter[gl_InvocationID] = 2;
}

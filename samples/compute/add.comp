#version 450
layout(local_size_x = 64) in;

layout(binding = 0) readonly buffer Left { uint left[]; };
layout(binding = 1) readonly buffer Right { uint right[]; };
layout(binding = 2) writeonly buffer Sum { uint sum[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    sum[i] = left[i] + right[i];
}

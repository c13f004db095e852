#version 430

// Filters at each of 1,024 steps from a texel of 0 to one of 1, and from such a level to the next.

layout(local_size_x = 64) in;

layout(binding = 0) uniform sampler2D ramp;
layout(std430, binding = 0) writeonly buffer Weights { float texels[1024], levels[1024]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    float weight = float(i) / 1024.0;
    texels[i] = textureLod(ramp, vec2(0.25 + weight / 2.0, 0.5), 0.0).r;
    levels[i] = textureLod(ramp, vec2(0.25, 0.5), weight).r;
}

#version 430

// Filters at each of 1,024 steps from a texel of 0 to one of 1, and from such a level to the next.

layout(local_size_x = 64) in;

layout(binding = 0) uniform sampler2D ramp;
layout(std430, binding = 0) writeonly buffer Weights { float weights[2 * 1024]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    float weight = float(i % 1024u) / 1024.0;
    // One lookup serves both, since compiling each is much of a cold start.
    vec2 along = i < 1024u ? vec2(weight, 0.0) : vec2(0.0, weight);
    weights[i] = textureLod(ramp, vec2(0.25 + along.x / 2.0, 0.5), along.y).r;
}

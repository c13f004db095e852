#version 430
/* Writes to the target just the bytes in which a copy differs from its original. */
layout(local_size_x = 64) in;

layout(std430, binding = 0) readonly buffer Copy { uint copy[]; };
layout(std430, binding = 1) readonly buffer Original { uint original[]; };
layout(std430, binding = 2) buffer Target { uint target[]; };

layout(location = 0) uniform uvec2 range; /* the target's first word, and how many there are */

void main()
{
    uint step = gl_NumWorkGroups.x * gl_WorkGroupSize.x;
    for (uint i = gl_GlobalInvocationID.x; i < range.y; i += step) {
        uint changed = copy[i] ^ original[i];
        uint mask = 0u;
        for (uint shift = 0u; shift < 32u; shift += 8u)
            mask |= (changed >> shift & 0xffu) != 0u ? 0xffu << shift : 0u;
        if (mask != 0u)
            target[range.x + i] = (target[range.x + i] & ~mask) | (copy[i] & mask);
    }
}

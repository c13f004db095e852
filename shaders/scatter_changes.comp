#version 430

// Gives memory the bytes that shaders have changed in its copy. The others stay as they are, since
// the host or another command may have written them meanwhile.

layout(local_size_x = 64) in;

layout(std430, binding = 0) readonly buffer Copy { uint copy[]; };
layout(std430, binding = 1) readonly buffer Snapshot { uint snapshot[]; };
layout(std430, binding = 2) buffer Memory { uint memory[]; };

layout(location = 0) uniform uint word_count;

void main()
{
    for (uint i = gl_GlobalInvocationID.x; i < word_count; i += gl_NumWorkGroups.x * 64u) {
        uint word = copy[i];
        uint changed = word ^ snapshot[i];
        if (changed == 0u)
            continue;
        uint mask = 0u;
        for (uint byte_mask = 0xffu; byte_mask != 0u; byte_mask <<= 8)
            mask |= (changed & byte_mask) != 0u ? byte_mask : 0u;
        if (mask == ~0u) {
            memory[i] = word;
        } else {
            atomicAnd(memory[i], ~mask);
            atomicOr(memory[i], word & mask);
        }
    }
}

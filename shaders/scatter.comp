#version 430

// Carries the words that a command changed in the copy of a gathered buffer back to the buffer.

layout(local_size_x = 64) in;

layout(std430, binding = 0) readonly buffer After { uint after[]; };
layout(std430, binding = 1) readonly buffer Before { uint before[]; };
layout(std430, binding = 2) writeonly buffer Target { uint target[]; };

layout(location = 0) uniform uint count;

void main()
{
    for (uint word = gl_GlobalInvocationID.x; word < count; word += gl_NumWorkGroups.x * 64u) {
        if (after[word] != before[word])
            target[word] = after[word];
    }
}

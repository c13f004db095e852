#version 430

// Copies indirect draw commands, changed as GL needs them: GL's index buffer has no offset, so that
// goes into the first index, and without a count buffer in GL the commands past the count go empty.

layout(local_size_x = 64) in;

layout(std430, binding = 0) readonly buffer Source { uint source[]; };
layout(std430, binding = 1) readonly buffer Count { uint counts[]; };
layout(std430, binding = 2) writeonly buffer Target { uint target[]; };

// All in words. The count's place is ~0 where there is none.
layout(location = 0) uniform uvec4 places; // first command, stride, count, size of a command
layout(location = 1) uniform uvec2 range;  // how many commands, first index of the index buffer

void main()
{
    uint count = places.z == ~0u ? range.x : counts[places.z];
    for (uint draw = gl_GlobalInvocationID.x; draw < range.x; draw += gl_NumWorkGroups.x * 64u) {
        for (uint word = 0u; word < places.w; word++) {
            uint value = draw < count ? source[places.x + draw * places.y + word] : 0u;
            target[draw * places.w + word] = word == 2u ? value + range.y : value;
        }
    }
}

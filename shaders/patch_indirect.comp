#version 430

// Copies indirect draw commands, changed as GL needs them: GL's index buffer has no offset, so that
// goes into the first index, and the commands past a count go empty. A second copy of each has its own
// number for a first instance. A group takes a job at a time.

layout(local_size_x = 64) in;

// Places are in words. This is struct patch_job.
struct Job {
    uint source, stride, words;
    uint count_place; // ~0 where there is none
    uint max_count;
    uint first_index;
    uint target; // in pairs of commands, of five words each
};

layout(std430, binding = 0) readonly buffer Source { uint source[]; };
layout(std430, binding = 1) readonly buffer Count { uint counts[]; };
layout(std430, binding = 2) readonly buffer Jobs { Job jobs[]; };
layout(std430, binding = 3) writeonly buffer Target { uint target[]; };

layout(location = 0) uniform uvec3 given; // how many jobs, and where the first two bindings start

void main()
{
    for (uint i = gl_WorkGroupID.x; i < given.x; i += gl_NumWorkGroups.x) {
        Job job = jobs[i];
        uint count = job.count_place == ~0u ? job.max_count : counts[job.count_place - given.z];
        for (uint draw = gl_LocalInvocationID.x; draw < job.max_count; draw += 64u) {
            uint first = job.source - given.y + draw * job.stride;
            for (uint word = 0u; word < job.words; word++) {
                uint value = draw < count ? source[first + word] : 0u;
                value += word == 2u ? job.first_index : 0u;
                uint number = job.target + draw;
                target[number * 10u + word] = value;
                target[number * 10u + 5u + word] = word == job.words - 1u ? number : value;
            }
        }
    }
}

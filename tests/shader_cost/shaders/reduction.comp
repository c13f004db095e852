layout(local_size_x = 256) in;
CONSTANTS(uint count;)
layout(binding = 4, std430) readonly buffer Values { float values[]; };
layout(binding = 5, std430) writeonly buffer Sums { float sums[]; };
shared float partial[256];

void main()
{
    uint me = gl_LocalInvocationID.x;
    float sum = 0;
    for (uint i = gl_GlobalInvocationID.x; i < constants.count; i += 256 * gl_NumWorkGroups.x)
        sum += values[i];
    partial[me] = sum;
    for (uint half_size = 128; half_size > 0; half_size /= 2) {
        barrier();
        if (me < half_size)
            partial[me] += partial[me + half_size];
    }
    if (me == 0)
        sums[gl_WorkGroupID.x] = partial[0];
}

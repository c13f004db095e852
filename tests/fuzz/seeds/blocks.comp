#version 460
#extension GL_ARB_gpu_shader_int64 : require
#extension GL_EXT_null_initializer : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_KHR_shader_subgroup_basic : require

layout(local_size_x_id = 0) in;
layout(constant_id = 1) const int N = 3;
const ivec3 folded = ivec3(N, N / 2, N % 2).zxy << 1;

struct S {
    vec3 v;
    mat2 m;
    int64_t wide;
};
layout(push_constant) uniform P { float scales[N]; uint index; };
layout(binding = 0) uniform Plain { layout(row_major) mat3 m; S s[2]; } plain[2];
layout(binding = 1, scalar) buffer Packed { int count; double d; S tail[]; };
layout(binding = 2) buffer Out { uint r[]; };
layout(binding = 15) uniform Inline { vec4 bias; };
shared uint seen[8] = {};

void add(inout S s, float amount)
{
    s.v += modf(amount, s.m[1].y);
}

void main()
{
    S s = plain[index].s[1];
    for (int i = 0; i < tail.length(); i++) {
        switch (atomicMin(count, i)) {
        case 1:
            continue;
        case 2:
            add(s, scales[i] + bias[i]);
        default:
            tail[i] = s;
        }
    }
    barrier();
    if (subgroupElect())
        r[gl_GlobalInvocationID.x] = seen[folded.y] + uint(plain[0].m[index].y * d) + r.length();
}

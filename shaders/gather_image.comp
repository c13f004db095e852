#version 430
// Copies a storage image's texels into the pool, or those that a command changed back. The driver
// defines, after the version: FORMAT and IMAGE; TEXEL, which makes one of its words; and AT, the
// operands that name the texel `at`.

layout(local_size_x = 64) in;

layout(binding = 0, FORMAT) uniform IMAGE image;
layout(std430, binding = 0) buffer Pool { uint pool[]; };
layout(std430, binding = 1) readonly buffer Before { uint before[]; };

layout(location = 0) uniform uvec4 size; // with the samples
layout(location = 1) uniform uvec3 given; // the first word, the words of a texel, whether it goes back

uvec4 bits(vec4 texel) { return floatBitsToUint(texel); }
uvec4 bits(ivec4 texel) { return uvec4(texel); }
uvec4 bits(uvec4 texel) { return texel; }

void main()
{
    uint count = size.x * size.y * size.z * size.w;
    for (uint i = gl_GlobalInvocationID.x; i < count; i += gl_NumWorkGroups.x * 64u) {
        ivec4 at = ivec4(i / uvec4(1u, size.x, size.x * size.y, count / size.w) % size);
        uvec4 words = given.z != 0u ? uvec4(0) : bits(imageLoad(image, AT));
        bool has_changed = false;
        for (uint word = 0u; word < given.y; word++) {
            uint place = given.x + i * given.y + word;
            if (given.z == 0u) {
                pool[place] = words[word];
            } else {
                words[word] = pool[place];
                has_changed = has_changed || words[word] != before[place];
            }
        }
        if (has_changed)
            imageStore(image, AT, TEXEL(words));
    }
}

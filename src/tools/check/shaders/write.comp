#version 450
#extension GL_GOOGLE_include_directive : require
// Each of 16 invocations writes through one kind of descriptor.
#include "constants.glsl"

layout(local_size_x = 16) in;

#if defined(COPY)
layout(binding = 0) writeonly buffer To { uint to[]; };
layout(binding = 1) readonly buffer From { uint from[]; };
#define WRITE(i) to[i] = from[i]
#elif defined(COUNT)
layout(binding = 0) buffer Counter { uint counter; };
#define WRITE(i) atomicAdd(counter, 1)
#elif defined(STORAGE_IMAGE)
layout(binding = 0, rgba8) writeonly uniform image2D image;
#define WRITE(i) imageStore(image, ivec2(i % 4, i / 4), unpackUnorm4x8(constants.color))
#elif defined(TEXEL_BUFFER)
layout(binding = 0, r32ui) uniform uimageBuffer texels;
#define WRITE(i) imageAtomicAdd(texels, int(i), i + 1)
#endif

void main()
{
    WRITE(gl_LocalInvocationIndex);
}

#version 430
// Copies an input attachment's bits into layers of the pack, one for each sample of each layer.
// The driver defines, after the version: SOURCE, its type; BITS, of a texel; and MULTISAMPLED.

layout(local_size_x = 8, local_size_y = 8) in;

layout(binding = 0) uniform SOURCE source;
layout(binding = 0, rgba32ui) writeonly uniform uimage2DArray pack;

layout(location = 0) uniform ivec2 place; // the first layer in the pack, the samples

void main()
{
    ivec3 at = ivec3(gl_GlobalInvocationID);
#if MULTISAMPLED
    ivec3 size = textureSize(source);
#else
    ivec3 size = textureSize(source, 0);
#endif
    // With one sample, the last operand is the level.
    if (all(lessThan(at.xy, size.xy)))
        imageStore(pack, ivec3(at.xy, place.x + at.z),
                   BITS(texelFetch(source, ivec3(at.xy, at.z / place.y), at.z % place.y)));
}

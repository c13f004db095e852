#version 430 core
// Reads one texel of a source for each pixel. The driver defines, after the version:
//   SAMPLER and TEXEL  the types of the source and of what it holds
//   DIMENSIONS         1, 2 or 3, or 0 for a multisampled source
//   ASPECT             what is written: 1 for colour, 2 for depth, 4 for one bit of stencil

layout(binding = 0) uniform SAMPLER source;
layout(location = 0) uniform vec2 target_origin;
layout(location = 1) uniform vec3 source_origin; // in texels; z is that of the whole draw
layout(location = 2) uniform vec2 scale;
#if DIMENSIONS == 0
layout(location = 3) uniform int sample_index;
#elif DIMENSIONS == 3
layout(location = 5) uniform vec2 face_size; // the texture may be padded past it
#endif
#if ASPECT == 1
layout(location = 0) out TEXEL color;
#elif ASPECT == 4
layout(location = 4) uniform uint stencil_bit;
#endif

TEXEL read_source(vec3 at)
{
#if DIMENSIONS == 0
    return texelFetch(source, ivec2(at.xy), sample_index);
#elif DIMENSIONS == 1
    return textureLod(source, at.x / float(textureSize(source, 0)), 0.0);
#elif DIMENSIONS == 2
    return textureLod(source, at.xy / vec2(textureSize(source, 0)), 0.0);
#else
    at.xy = min(at.xy, face_size - 0.5);
    return textureLod(source, at / vec3(textureSize(source, 0)), 0.0);
#endif
}

void main()
{
    TEXEL texel = read_source(source_origin + vec3((gl_FragCoord.xy - target_origin) * scale, 0));
#if ASPECT == 1
    color = texel;
#elif ASPECT == 2
    gl_FragDepth = texel.r;
#else
    if ((texel.r & stencil_bit) == 0u)
        discard;
#endif
}

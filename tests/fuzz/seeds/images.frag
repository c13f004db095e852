#version 460
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require

layout(binding = 0) uniform texture2D images[];
layout(binding = 1) uniform sampler samplers[2];
layout(binding = 2) uniform sampler2DArrayShadow shadows;
layout(binding = 3, r32i) uniform iimage2D counters[2];
layout(binding = 4) uniform samplerBuffer texels;
layout(binding = 5, rgba8) readonly uniform imageCube cube;
layout(binding = 6, input_attachment_index = 0) uniform subpassInputMS attachment;

layout(location = 0) centroid in vec4 uv;
layout(location = 1) flat in int index;
layout(location = 0) out vec4 color;
layout(location = 0, index = 1) out vec4 second;

vec4 read(texture2D image, sampler how)
{
    if (uv.x < 0)
        discard;
    return textureLod(sampler2D(image, how), uv.xy, 1) + texelFetch(image, ivec2(uv), 0);
}

void main()
{
    color = read(images[nonuniformEXT(index)], samplers[1]) + texture(shadows, uv);
    color += textureGatherOffset(sampler2D(images[3], samplers[index]), uv.zw, ivec2(1), 2);
    second = texelFetch(texels, imageAtomicAdd(counters[index], ivec2(gl_FragCoord), 1));
    second += imageLoad(cube, ivec3(imageSize(cube), 2)) + subpassLoad(attachment, gl_SampleID);
    imageStore(counters[0], ivec2(interpolateAtOffset(uv, vec2(0.25))), ivec4(index));
    gl_SampleMask[0] = index;
    gl_FragDepth = dFdxFine(uv.x);
}

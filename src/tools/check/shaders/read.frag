#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_multiview : enable
#extension GL_EXT_nonuniform_qualifier : enable
// Shows a colour that comes from one kind of source.
#include "constants.glsl"

#if defined(UNIFORM_BUFFER)
layout(binding = 0) uniform Block { uint word; };
#define COLOR unpackUnorm4x8(word)
#elif defined(UNIFORM_BUFFERS)
layout(binding = 0) uniform Block { uint word; } blocks[3];
#define COLOR unpackUnorm4x8(blocks[constants.index].word)
#elif defined(STORAGE_BUFFER)
layout(binding = 0) readonly buffer Block { uint word; };
#define COLOR unpackUnorm4x8(word)
#elif defined(TEXTURE)
layout(binding = 0) uniform sampler2D image;
#define COLOR texture(image, gl_FragCoord.xy / 4)
#elif defined(TEXTURES)
layout(binding = 0) uniform sampler2D images[3];
#define COLOR texture(images[constants.index], vec2(0.5))
#elif defined(DIVERGENT_TEXTURES)
layout(binding = 0) uniform sampler2D images[3];
#define COLOR textureLod(images[nonuniformEXT(int(gl_FragCoord.x) % 2)], vec2(0.5), 0)
#elif defined(SEPARATE_SAMPLER)
layout(binding = 0) uniform texture2D image;
layout(binding = 1) uniform sampler nearest;
#define COLOR texture(sampler2D(image, nearest), vec2(0.5))
#elif defined(STORAGE_IMAGE)
layout(binding = 0, rgba8) readonly uniform image2D image;
#define COLOR imageLoad(image, ivec2(gl_FragCoord.xy))
#elif defined(TEXEL_BUFFERS)
layout(binding = 0) uniform usamplerBuffer first;
layout(binding = 1) uniform usamplerBuffer second;
#define COLOR unpackUnorm4x8(texelFetch(first, 0).x | texelFetch(second, 0).x)
#elif defined(INPUT_ATTACHMENT)
layout(binding = 0, input_attachment_index = 0) uniform subpassInput attachment;
#define COLOR subpassLoad(attachment).brga
#elif defined(TEXTURE_AND_BUFFER)
layout(binding = 0) uniform sampler2D image;
layout(binding = 1) uniform Block { uint word; };
#define COLOR texture(image, vec2(0.5)) + unpackUnorm4x8(word)
#elif defined(VIEW_INDEX)
#define COLOR vec4(1 - gl_ViewIndex, gl_ViewIndex, 0, 1)
#elif defined(PRIMITIVE_ID)
#define COLOR vec4(0, gl_PrimitiveID, 0, 1)
#endif

layout(location = 0) out vec4 color;

void main()
{
    color = COLOR;
}

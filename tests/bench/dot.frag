#version 450

// Red comes from the uniform buffer, green from the texture and blue from the constant.

layout(binding = 0) uniform Material { vec4 color; };
layout(binding = 1) uniform sampler2D picture;

#ifdef VULKAN
layout(push_constant) uniform Constants { float blue; };
layout(constant_id = 0) const int variant = 0; // tells the pipelines apart
#else
layout(location = 0) uniform float blue;
const int variant = VARIANT;
#endif

layout(location = 0) out vec4 result;

void main()
{
    result = vec4(color.r, texture(picture, vec2(0.5)).g, blue + float(variant) / 255.0, 1.0);
}

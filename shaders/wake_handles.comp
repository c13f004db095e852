#version 430 core
#extension GL_ARB_bindless_texture : require
// Never run. Zink sets up its handles when it first sees a shader that samples through one, and
// crashes if one that only loads from images comes first.

layout(local_size_x = 1) in;
layout(binding = 0) buffer Words {
    uvec2 handle;
    vec4 texel;
};

void main()
{
    texel = textureLod(sampler2D(handle), vec2(0), 0.0);
}

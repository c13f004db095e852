#version 460
// Lights one texel of a 4x4 image, by its number.

#if defined(VERTEX_INDEX)
#define TEXEL gl_VertexIndex + 4 * gl_InstanceIndex
#elif defined(DRAW_PARAMETERS)
#define TEXEL gl_BaseVertex + 4 * gl_BaseInstance + 8 * gl_DrawID
#elif defined(ATTRIBUTE)
layout(location = 0) in uint number;
#define TEXEL number
#elif defined(STORAGE_BUFFER)
layout(binding = 0) readonly buffer Numbers { uint numbers[]; };
#define TEXEL numbers[gl_VertexIndex]
#endif

void main()
{
    uint texel = TEXEL;
    gl_Position = vec4((vec2(texel % 4, texel / 4) + 0.5) / 2 - 1, 0, 1);
    gl_PointSize = 1;
}

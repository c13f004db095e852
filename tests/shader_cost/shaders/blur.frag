layout(binding = 9, std140) uniform Kernel { vec2 direction; vec4 weights[7]; };
layout(binding = 12) uniform sampler2D source;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    color = weights[0].x * texture(source, uv);
    for (int i = 1; i < 7; i++)
        color += weights[i].x * (texture(source, uv + i * direction) + texture(source, uv - i * direction));
}

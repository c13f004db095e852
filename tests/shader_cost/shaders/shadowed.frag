CAMERA
struct Light { vec4 position, color; };
layout(binding = 10, std140) uniform Lights { vec4 sun, ambient; int count; Light lights[16]; };
layout(binding = 12) uniform sampler2D albedo;
layout(binding = 13) uniform sampler2DShadow shadows;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec3 n = normalize(normal), v = normalize(eye.xyz - position);
    vec4 place = to_shadow * vec4(position, 1);
    float lit = 0;
    for (int i = 0; i < 4; i++)
        lit += texture(shadows, place.xyz / place.w + vec3(i & 1, i >> 1, 0) / 2048.0);
    vec3 sum = ambient.rgb + 0.25 * lit * max(dot(n, sun.xyz), 0);
    for (int i = 0; i < count; i++) {
        vec3 l = lights[i].position.xyz - position;
        float fall = 1 / (1 + dot(l, l) * lights[i].position.w);
        l = normalize(l);
        sum += lights[i].color.rgb * fall * (max(dot(n, l), 0) + pow(max(dot(n, normalize(l + v)), 0), 32));
    }
    color = texture(albedo, uv) * vec4(sum, 1);
}

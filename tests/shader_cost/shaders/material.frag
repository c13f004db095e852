CAMERA
layout(binding = 11, std140) uniform Material { vec4 base, sun; float metal, rough, cutoff; };
layout(binding = 12) uniform sampler2D albedo;
layout(binding = 13) uniform sampler2D bumps;
layout(binding = 14) uniform samplerCube sky;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec4 surface = base * texture(albedo, uv);
    if (surface.a < cutoff)
        discard;
    vec3 n = normalize(normal), v = normalize(eye.xyz - position);
    vec3 t = normalize(dFdx(position) * dFdy(uv.y) - dFdy(position) * dFdx(uv.y));
    n = normalize(mat3(t, cross(n, t), n) * (2 * texture(bumps, uv).xyz - 1));
    vec3 h = normalize(v + sun.xyz), f0 = mix(vec3(0.04), surface.rgb, metal);
    float a2 = pow(rough, 4), nh = max(dot(n, h), 0), nl = max(dot(n, sun.xyz), 0);
    float d = a2 / (3.14159 * pow(nh * nh * (a2 - 1) + 1, 2));
    vec3 f = f0 + (1 - f0) * pow(1 - max(dot(h, v), 0), 5);
    vec3 mirrored = textureLod(sky, reflect(-v, n), 8 * rough).rgb;
    color = vec4(((1 - metal) * surface.rgb + d * f) * nl + f0 * mirrored, surface.a);
}

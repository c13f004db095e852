struct Light { vec3 position; float radius; vec3 color; };
layout(binding = 5, std430) readonly buffer Lights { Light lights[]; };
layout(binding = 6, std430) readonly buffer Cells { uvec2 cells[]; };
layout(binding = 7, std430) readonly buffer Lists { uint lists[]; };
layout(binding = 12) uniform sampler2D albedo;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    uvec3 at = uvec3(gl_FragCoord.xy / 64, log2(1 / gl_FragCoord.w));
    uvec2 cell = cells[(at.z * 17 + at.y) * 30 + at.x];
    vec3 n = normalize(normal), sum = vec3(0);
    for (uint i = cell.x; i < cell.y; i++) {
        Light light = lights[lists[i]];
        vec3 l = light.position - position;
        sum += light.color * max(dot(n, normalize(l)), 0) * smoothstep(light.radius, 0, length(l));
    }
    color = texture(albedo, uv) * vec4(sum, 1);
}

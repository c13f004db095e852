#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : enable
#include "uniforms.glsl"

layout(set = 0, binding = 1) uniform sampler2DShadow shadow_map;

#ifdef BINDLESS
layout(set = 2, binding = 0) uniform sampler2D table[];
#define PATTERN table[object.pattern]
#else
layout(set = 1, binding = 1) uniform sampler2D pattern;
#define PATTERN pattern
#endif

layout(location = 0) in vec3 world_position;
layout(location = 1) in vec3 world_normal;
layout(location = 2) in vec2 surface_uv;
layout(location = 3) in vec3 shadow_position;

layout(location = 0) out vec4 color;

const vec3 SUN = vec3(1.9, 1.6, 1.25);
const vec3 AMBIENT_ABOVE = vec3(0.26, 0.34, 0.5);
const vec3 AMBIENT_BELOW = vec3(0.16, 0.12, 0.1);

void main()
{
    vec3 albedo = texture(PATTERN, surface_uv).rgb * object.tint.rgb;
    vec3 normal = normalize(world_normal);
    vec3 to_eye = normalize(frame.eye.xyz - world_position);

    float sunlit = max(dot(normal, frame.to_sun.xyz), 0) * texture(shadow_map, shadow_position);
    float highlight = pow(max(dot(normal, normalize(to_eye + frame.to_sun.xyz)), 0), 70);
    float rim = pow(1 - clamp(dot(normal, to_eye), 0, 1), 4);
    vec3 ambient = mix(AMBIENT_BELOW, AMBIENT_ABOVE, normal.y * 0.5 + 0.5);
    vec3 light = albedo * (ambient + SUN * sunlit) +
                 object.gloss * (2 * highlight * sunlit * SUN + rim * AMBIENT_ABOVE);

    float haze = smoothstep(14, 48, length(world_position.xz));
    color = vec4(mix(1 - exp(-1.3 * light), frame.sky.rgb, haze), 1);
}

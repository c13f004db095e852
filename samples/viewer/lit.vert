#version 450
#extension GL_GOOGLE_include_directive : require
#include "uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;

layout(location = 0) out vec3 world_position;
layout(location = 1) out vec3 world_normal;
layout(location = 2) out vec2 surface_uv;
layout(location = 3) out vec3 shadow_position;

void main()
{
    world_position = (object.to_world * vec4(position, 1)).xyz;
    world_normal = normalize(mat3(object.to_world) * normal);
    surface_uv = uv;

    /* Stepping off the surface keeps it from shadowing itself. */
    vec4 shadow = frame.world_to_shadow * vec4(world_position + 0.07 * world_normal, 1);
    shadow_position = vec3(shadow.xy * 0.5 + 0.5, shadow.z);
    gl_Position = frame.world_to_clip * vec4(world_position, 1);
}

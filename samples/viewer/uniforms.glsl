/* The twins of the structures in scene.h. */
layout(set = 0, binding = 0) uniform Frame {
    mat4 world_to_clip;
    mat4 world_to_shadow;
    vec4 eye;
    vec4 to_sun;
    vec4 sky;
} frame;

layout(set = 1, binding = 0) uniform Object {
    mat4 to_world;
    vec4 tint;
    float gloss;
    uint pattern;
} object;

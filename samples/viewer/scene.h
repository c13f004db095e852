/* What is where at a given time: a floor, a knot, and a spiral of small things around it. */
#pragma once

#include "viewer/mesh.h"
#include "viewer/texture.h"

enum {
    OBJECT_COUNT = 400
};

/* An orbit around the middle of the scene. */
struct camera {
    float yaw, pitch, distance;
};

/* These two have their twins in uniforms.glsl. */
struct frame_uniforms {
    struct mat4 world_to_clip;
    struct mat4 world_to_shadow;
    _Alignas(16) struct vec3 eye;
    _Alignas(16) struct vec3 to_sun;
    _Alignas(16) struct vec3 sky;
};

struct object_uniforms {
    struct mat4 to_world;
    float tint[4];
    float gloss;
    uint32_t pattern;
};

struct object {
    enum shape shape;
    struct object_uniforms uniforms;
};

struct scene {
    struct frame_uniforms frame;
    struct object objects[OBJECT_COUNT];
};

void scene_arrange(struct scene *scene, const struct camera *camera, float aspect, float seconds);

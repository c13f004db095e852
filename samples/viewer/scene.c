#include "viewer/scene.h"

static struct frame_uniforms light_and_look(const struct camera *camera, float aspect)
{
    const struct vec3 middle = {0, 1.5f, 0};
    const struct vec3 to_eye = direction(camera->yaw, camera->pitch);
    const struct vec3 eye = add_scaled(middle, to_eye, camera->distance);
    const struct vec3 to_sun = direction(-0.9f, 0.75f);
    return (struct frame_uniforms){
        .world_to_clip =
            multiply(perspective(2.4f, aspect, 2, 120), look_along(eye, scale(to_eye, -1))),
        .world_to_shadow =
            multiply(orthographic(17, 100), look_along(scale(to_sun, 30), scale(to_sun, -1))),
        .eye = eye,
        .to_sun = to_sun,
        .sky = {0.012f, 0.018f, 0.04f},
    };
}

static float rainbow(float hue)
{
    const float channel = 0.55f + 0.45f * cosf(2 * PI * hue);
    return channel * channel;
}

/* Like the seeds of a sunflower, each lies a golden angle on from the last. */
static struct object seed(uint32_t index, float seconds)
{
    const float number = (float)index;
    const float angle = 2.39996f * number;
    const float radius = 0.76f * sqrtf(number + 18);
    const float hue = angle / (2 * PI) + 0.04f * radius;

    struct vec3 position = scale(direction(angle, 0), radius);
    position.y = 1.2f + 0.65f * sinf(0.8f * radius - 1.5f * seconds);
    return (struct object){
        .shape = index % SHAPE_KNOT,
        .uniforms.to_world = place(position, 0.46f, number + seconds, 0.7f * (number + seconds)),
        .uniforms.tint = {rainbow(hue), rainbow(hue - 1.0f / 3), rainbow(hue - 2.0f / 3)},
        .uniforms.gloss = 0.7f,
        .uniforms.pattern = PATTERN_CHECKS + index % (PATTERN_COUNT - PATTERN_CHECKS),
    };
}

void scene_arrange(struct scene *scene, const struct camera *camera, float aspect, float seconds)
{
    scene->frame = light_and_look(camera, aspect);
    scene->objects[0] = (struct object){
        SHAPE_KNOT,
        {place((struct vec3){0, 5, 0}, 3.6f, 0.3f * seconds, 0),
         {1.3f, 0.6f, 0.12f},
         1,
         PATTERN_MARBLE},
    };
    for (uint32_t i = 1; i < OBJECT_COUNT - 1; i++)
        scene->objects[i] = seed(i, seconds);
    /* The floor comes last, so that the depth test spares shading what is hidden. */
    scene->objects[OBJECT_COUNT - 1] = (struct object){
        SHAPE_FLOOR,
        {place((struct vec3){0}, 50, 0, 0), {0.13f, 0.14f, 0.17f}, 0.05f, PATTERN_TILES},
    };
}

/* The little linear algebra that the scene needs. Matrices are column-major, as in GLSL. */
#pragma once

#include <math.h>

#define PI 3.14159265f

struct vec3 {
    float x, y, z;
};

struct mat4 {
    float column[4][4];
};

static inline struct vec3 add_scaled(struct vec3 a, struct vec3 b, float factor)
{
    return (struct vec3){a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor};
}

static inline struct vec3 scale(struct vec3 v, float factor)
{
    return add_scaled((struct vec3){0}, v, factor);
}

static inline float dot(struct vec3 a, struct vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct vec3 cross(struct vec3 a, struct vec3 b)
{
    return (struct vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline struct vec3 normalize(struct vec3 v)
{
    return scale(v, 1 / sqrtf(dot(v, v)));
}

static inline struct vec3 direction(float yaw, float pitch)
{
    return (struct vec3){cosf(pitch) * sinf(yaw), sinf(pitch), cosf(pitch) * cosf(yaw)};
}

static inline struct mat4 multiply(struct mat4 a, struct mat4 b)
{
    struct mat4 product = {0};
    for (int column = 0; column < 4; column++) {
        for (int row = 0; row < 4; row++) {
            for (int i = 0; i < 4; i++)
                product.column[column][row] += a.column[i][row] * b.column[column][i];
        }
    }
    return product;
}

/* Scales, tilts about x, turns about y, and moves to `position`. */
static inline struct mat4 place(struct vec3 position, float size, float yaw, float tilt)
{
    const struct vec3 x = {cosf(yaw), 0, -sinf(yaw)};
    const struct vec3 z = direction(yaw, tilt);
    const struct vec3 y = cross(z, x);
    return (struct mat4){{
        {x.x * size, x.y * size, x.z * size, 0},
        {y.x * size, y.y * size, y.z * size, 0},
        {z.x * size, z.y * size, z.z * size, 0},
        {position.x, position.y, position.z, 1},
    }};
}

/* View space is Vulkan's: x to the right, y down and z ahead. */
static inline struct mat4 look_along(struct vec3 eye, struct vec3 ahead)
{
    const struct vec3 right = normalize(cross(ahead, (struct vec3){0, 1, 0}));
    const struct vec3 down = cross(ahead, right);
    return (struct mat4){{
        {right.x, down.x, ahead.x, 0},
        {right.y, down.y, ahead.y, 0},
        {right.z, down.z, ahead.z, 0},
        {-dot(right, eye), -dot(down, eye), -dot(ahead, eye), 1},
    }};
}

static inline struct mat4 perspective(float zoom, float aspect, float near, float far)
{
    const float depth = far / (far - near);
    return (struct mat4){{{zoom / aspect}, {0, zoom}, {0, 0, depth, 1}, {0, 0, -near * depth}}};
}

static inline struct mat4 orthographic(float half_width, float far)
{
    return (struct mat4){{{1 / half_width}, {0, 1 / half_width}, {0, 0, 1 / far}, {0, 0, 0, 1}}};
}

/* The shapes of the scene, all in one vertex and one index buffer. */
#pragma once

#include "common/resource.h"
#include "viewer/linear.h"

enum shape {
    SHAPE_BALL,
    SHAPE_RING,
    SHAPE_DIE,
    SHAPE_KNOT,
    SHAPE_FLOOR,
    SHAPE_COUNT,
};

struct vertex {
    struct vec3 position;
    struct vec3 normal;
    float uv[2];
};

struct meshes {
    struct buffer vertices;
    struct buffer indices;
    uint32_t first_index[SHAPE_COUNT + 1];
};

void meshes_init(struct meshes *meshes, const struct gpu *gpu);
void meshes_finish(const struct meshes *meshes, const struct gpu *gpu);
void meshes_bind(const struct meshes *meshes, VkCommandBuffer commands);
void meshes_draw(const struct meshes *meshes, VkCommandBuffer commands, enum shape shape);

#include "viewer/mesh.h"

/* Each shape is a surface over u and v, both from 0 to 1. */

static struct vec3 ball(float u, float v)
{
    /* The poles themselves have no tangent to take a normal from. */
    return direction(2 * PI * u, 0.99f * PI * (v - 0.5f));
}

static struct vec3 ring(float u, float v)
{
    return add_scaled(scale(direction(2 * PI * u, 0), 0.8f), direction(2 * PI * u, 2 * PI * v),
                      0.33f);
}

static struct vec3 rounded_cube(float u, float v)
{
    const struct vec3 p = ball(u, v);
    return scale(p, 0.8f * powf(powf(p.x, 6) + powf(p.y, 6) + powf(p.z, 6), -1.0f / 6));
}

static struct vec3 knot_path(float u)
{
    const float t = 2 * PI * u;
    return (struct vec3){sinf(t) + 2 * sinf(2 * t), cosf(t) - 2 * cosf(2 * t), -sinf(3 * t)};
}

static struct vec3 knot(float u, float v)
{
    const struct vec3 along = normalize(add_scaled(knot_path(u + 0.01f), knot_path(u - 0.01f), -1));
    const struct vec3 side = normalize(cross((struct vec3){0, 0, 1}, along));
    const struct vec3 around =
        add_scaled(scale(side, sinf(2 * PI * v)), cross(along, side), cosf(2 * PI * v));
    return scale(add_scaled(knot_path(u), around, 0.55f), 0.3f);
}

static struct vec3 ground(float u, float v)
{
    return (struct vec3){2 * u - 1, 0, 1 - 2 * v};
}

static const struct surface {
    struct vec3 (*point)(float u, float v);
    uint32_t columns, rows;
    float u_repeats, v_repeats;
} surfaces[SHAPE_COUNT] = {
    [SHAPE_BALL] = {ball, 16, 10, 2, 1},        [SHAPE_RING] = {ring, 16, 8, 2, 1},
    [SHAPE_DIE] = {rounded_cube, 16, 12, 2, 1}, [SHAPE_KNOT] = {knot, 160, 16, 8, 1},
    [SHAPE_FLOOR] = {ground, 8, 8, 10, 10},
};

static struct vertex vertex_at(const struct surface *surface, float u, float v)
{
    const float step = 0.001f;
    const struct vec3 along_u =
        add_scaled(surface->point(u + step, v), surface->point(u - step, v), -1);
    const struct vec3 along_v =
        add_scaled(surface->point(u, v + step), surface->point(u, v - step), -1);
    return (struct vertex){
        .position = surface->point(u, v),
        .normal = normalize(cross(along_u, along_v)),
        .uv = {u * surface->u_repeats, v * surface->v_repeats},
    };
}

static void tessellate(const struct surface *surface, struct vertex *vertices,
                       uint32_t first_vertex, uint16_t *indices)
{
    const uint32_t pitch = surface->columns + 1;
    const uint32_t quad[] = {0, 1, pitch, pitch, 1, pitch + 1};
    for (uint32_t row = 0; row <= surface->rows; row++) {
        for (uint32_t column = 0; column <= surface->columns; column++) {
            const uint32_t corner = first_vertex + row * pitch + column;
            vertices[corner] = vertex_at(surface, (float)column / (float)surface->columns,
                                         (float)row / (float)surface->rows);
            if (row == surface->rows || column == surface->columns)
                continue;
            for (size_t i = 0; i < ARRAY_SIZE(quad); i++)
                *indices++ = (uint16_t)(corner + quad[i]);
        }
    }
}

void meshes_init(struct meshes *meshes, const struct gpu *gpu)
{
    uint32_t first_vertex[SHAPE_COUNT + 1] = {0};
    meshes->first_index[0] = 0;
    for (int i = 0; i < SHAPE_COUNT; i++) {
        const struct surface *surface = &surfaces[i];
        first_vertex[i + 1] = first_vertex[i] + (surface->columns + 1) * (surface->rows + 1);
        meshes->first_index[i + 1] = meshes->first_index[i] + 6 * surface->columns * surface->rows;
    }
    meshes->vertices = buffer_create(gpu, first_vertex[SHAPE_COUNT] * sizeof(struct vertex),
                                     VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    meshes->indices = buffer_create(gpu, meshes->first_index[SHAPE_COUNT] * sizeof(uint16_t),
                                    VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
    uint16_t *indices = meshes->indices.data;
    for (int i = 0; i < SHAPE_COUNT; i++)
        tessellate(&surfaces[i], meshes->vertices.data, first_vertex[i],
                   indices + meshes->first_index[i]);
}

void meshes_finish(const struct meshes *meshes, const struct gpu *gpu)
{
    buffer_destroy(gpu, &meshes->vertices);
    buffer_destroy(gpu, &meshes->indices);
}

void meshes_bind(const struct meshes *meshes, VkCommandBuffer commands)
{
    vkCmdBindVertexBuffers(commands, 0, 1, &meshes->vertices.handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(commands, meshes->indices.handle, 0, VK_INDEX_TYPE_UINT16);
}

void meshes_draw(const struct meshes *meshes, VkCommandBuffer commands, enum shape shape)
{
    const uint32_t first = meshes->first_index[shape];
    vkCmdDrawIndexed(commands, meshes->first_index[shape + 1] - first, 1, first, 0, 0);
}

/* Records a frame: a shadow pass and a lit pass, with one templated push before each draw. */
#pragma once

#include "viewer/pipelines.h"
#include "viewer/scene.h"

enum {
    FRAMES_IN_FLIGHT = 2
};

struct renderer {
    const struct gpu *gpu;
    struct pipelines pipelines;
    struct meshes meshes;
    struct image textures[PATTERN_COUNT];
    struct image shadow_map;
    VkSampler texture_sampler;
    VkSampler shadow_sampler;

    VkDescriptorPool pool;
    VkDescriptorSet table; /* null unless bindless */
    VkDescriptorSet frame_sets[FRAMES_IN_FLIGHT];
    struct buffer uniforms[FRAMES_IN_FLIGHT];

    VkExtent2D extent;
    struct image color;
    struct image depth;
};

void renderer_init(struct renderer *renderer, const struct gpu *gpu, bool bindless);
void renderer_finish(struct renderer *renderer);
/* The device must be idle. */
void renderer_resize(struct renderer *renderer, VkExtent2D extent);
/* `slot` names the frame in flight, whose last use must be over. Leaves `target` in `layout`. */
void renderer_record(const struct renderer *renderer, VkCommandBuffer commands, uint32_t slot,
                     const struct scene *scene, const struct image *target, VkImageLayout layout);

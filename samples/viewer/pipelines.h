/* The layouts, the push template and the two pipelines. */
#pragma once

#include "common/gpu.h"

#define COLOR_FORMAT VK_FORMAT_B8G8R8A8_SRGB
#define DEPTH_FORMAT VK_FORMAT_D16_UNORM
#define SAMPLE_COUNT VK_SAMPLE_COUNT_4_BIT

enum {
    SET_FRAME,  /* the frame's uniforms and the shadow map */
    SET_OBJECT, /* pushed before each draw */
    SET_TABLE,  /* every texture, in bindless mode only */
    SET_COUNT,
};

/* What the template reads. In bindless mode it skips the texture. */
struct object_descriptors {
    VkDescriptorBufferInfo uniforms;
    VkDescriptorImageInfo texture;
};

struct pipelines {
    uint32_t table_slots; /* 0 unless bindless */
    VkDescriptorSetLayout set_layouts[SET_COUNT];
    VkPipelineLayout layout;
    VkDescriptorUpdateTemplate push_template;
    VkPipeline shadow;
    VkPipeline lit;
};

void pipelines_init(struct pipelines *pipelines, const struct gpu *gpu, bool bindless);
void pipelines_finish(const struct pipelines *pipelines, const struct gpu *gpu);

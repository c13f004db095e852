/* Pipelines, draws and dispatches. Shaders are given as their source: see shaders.h. */
#pragma once

#include "support/descriptors.h"

/* Covers the viewport with vertices 0 to 2, at depth 0. */
extern const char fullscreen_vertex_shader[];
extern const char green_fragment_shader[];

/* A member left out takes its default. The viewport and the scissor are dynamic by default. */
struct graphics {
    const char *vertex;   /* fullscreen_vertex_shader */
    const char *fragment; /* green_fragment_shader */
    const char *control, *evaluation, *geometry;
    bool no_fragment;
    const VkSpecializationInfo *specialization; /* for every stage */
    VkPipelineLayout layout;                    /* push constants alone */

    /* With no render pass, it is for dynamic rendering to these. */
    VkRenderPass render_pass;
    uint32_t subpass;
    VkFormat color_format;         /* R8G8B8A8_UNORM */
    const VkFormat *color_formats; /* where they differ */
    uint32_t color_count;          /* 1 */
    bool no_color;
    VkFormat depth_format; /* for depth, stencil or both */
    uint32_t view_mask;
    VkSampleCountFlagBits samples;

    const VkPipelineVertexInputStateCreateInfo *input;
    const VkPipelineInputAssemblyStateCreateInfo *assembly; /* a list of triangles, or of patches */
    const VkPipelineTessellationStateCreateInfo *tessellation; /* patches of 3 */
    const VkPipelineViewportStateCreateInfo *viewport;
    const VkPipelineRasterizationStateCreateInfo *raster;
    const VkPipelineMultisampleStateCreateInfo *multisample;
    const VkPipelineDepthStencilStateCreateInfo *depth_stencil;
    const VkPipelineColorBlendStateCreateInfo *blend;
    VkDynamicState dynamic[16]; /* more dynamic states, up to the first 0 */

    VkPipelineCreateFlags flags;
    VkPipelineCache cache;
    const void *next;
};

#define TOPOLOGY(name)                                                                             \
    INFO(PipelineInputAssemblyStateCreateInfo, .topology = VK_PRIMITIVE_TOPOLOGY_##name)
#define RASTER(...) INFO(PipelineRasterizationStateCreateInfo, .lineWidth = 1, __VA_ARGS__)
#define DEPTH_STENCIL(...) INFO(PipelineDepthStencilStateCreateInfo, __VA_ARGS__)
/* One attribute, at location 0 and binding 0. */
#define ONE_ATTRIBUTE(format, stride)                                                              \
    INFO(PipelineVertexInputStateCreateInfo, .vertexBindingDescriptionCount = 1,                   \
         .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){0, stride},              \
         .vertexAttributeDescriptionCount = 1,                                                     \
         .pVertexAttributeDescriptions = &(VkVertexInputAttributeDescription){0, 0, format})

/* The try_ forms leave the pipeline to the caller. */
VkResult try_graphics_pipeline(struct graphics graphics, VkPipeline *pipeline);
VkPipeline create_graphics_pipeline(struct graphics graphics);
#define graphics_pipeline(...) create_graphics_pipeline((struct graphics){__VA_ARGS__})
/* Creates a pipeline and binds it. */
#define use_graphics(...) bind_graphics(graphics_pipeline(__VA_ARGS__))
void bind_graphics(VkPipeline pipeline);

#define COMPUTE_INFO(pipeline_layout, shader_module, ...)                                          \
    INFO(ComputePipelineCreateInfo, .layout = (pipeline_layout),                                   \
         .stage = *INFO(PipelineShaderStageCreateInfo, .stage = COMPUTE,                           \
                        .module = (shader_module), .pName = "main"),                               \
         __VA_ARGS__)
/* A null layout has push constants alone. */
VkResult try_compute_pipeline(VkPipelineLayout layout, VkShaderModule module,
                              const VkSpecializationInfo *specialization, VkPipeline *pipeline);
VkPipeline compute_pipeline(VkPipelineLayout layout, const char *source);
/* Binds the pipeline, and records a row of workgroups and a barrier. */
void dispatch(VkPipeline pipeline, uint32_t groups);

/*
 * Starts dynamic rendering, with the viewport and the scissor over the whole target. It clears
 * colour to CLEAR, depth to 1 and stencil to 0. Either image may be NULL.
 */
void begin_rendering(const struct image *color, const struct image *depth_stencil);
/* Ends it, and records a barrier. */
void end_rendering(void);
void set_viewport(uint32_t width, uint32_t height);
void draw(uint32_t vertices);

/* Shows that the device works, by a draw that reads a texture and a buffer. */
void expect_working_device(void);
/* Runs a row of workgroups with the descriptors at bindings 0, 1, ..., and waits for them. */
#define run_compute(source, groups, ...)                                                           \
    (dispatch(compute_pipeline(BIND(__VA_ARGS__), source), groups), submit())
/* Draws with one pipeline into a new 4x4 image, which it returns. */
#define render(vertices, ...) render_with(vertices, (struct graphics){__VA_ARGS__})
struct image render_with(uint32_t vertices, struct graphics graphics);

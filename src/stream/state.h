/* The fixed-function state of a draw. A pipeline holds some of its fields; commands set the rest.
 */
#pragma once

#include <vulkan/vulkan_core.h>

#include "util/macros.h"

#define MAX_VIEWPORTS 16
#define MAX_COLOR_ATTACHMENTS 8
#define MAX_VERTEX_ATTRIBUTES 32
#define MAX_VERTEX_BINDINGS 32
#define MAX_CAPTURE_BUFFERS 4
#define MAX_CAPTURE_STREAMS 4

/* In the pairs, the front face comes first. */
struct stencil_ops {
    VkStencilOp fail, pass, depth_fail;
    VkCompareOp compare;
};

struct depth_bias {
    float constant, clamp, slope;
};

struct vertex_attribute {
    VkFormat format;
    uint16_t binding;
    uint16_t offset;
};

/* GL's divisor for an attribute that never advances; Vulkan's is 0. */
#define DIVISOR_NEVER UINT32_MAX

struct vertex_layout {
    uint32_t attribute_mask;
    uint32_t binding_mask;
    struct vertex_attribute attributes[MAX_VERTEX_ATTRIBUTES];
    uint32_t divisors[MAX_VERTEX_BINDINGS]; /* 0 for a vertex rate */
};

struct raster_state {
    VkPolygonMode polygon_mode;
    VkBool32 depth_clamp; /* GL's, which also turns the clip off */
    VkBool32 negative_one_to_one;
    VkBool32 provoking_last;
    VkBool32 writes_point_size;
    uint32_t clip_distances;
};

struct multisample_state {
    uint32_t samples;
    VkSampleMask mask;
    VkBool32 sample_shading;
    float min_sample_shading;
    VkBool32 alpha_to_coverage;
    VkBool32 alpha_to_one;
    VkBool32 whole_pixels; /* Bresenham lines cover all samples of a pixel or none */
};

/* VkPipelineColorBlendAttachmentState in one word, since pipelines copy and compare eight of them.
 */
struct attachment_blend {
    uint8_t enable, write_mask; /* the mask is of the channels as they are stored */
    uint8_t color_op, source_color, target_color;
    uint8_t alpha_op, source_alpha, target_alpha;
};

/* What blending has for all attachments at once. */
struct blend_mode {
    VkBool32 logic_op_enable;
    uint32_t swapped;         /* a bit for each attachment that stores blue first */
    VkBool32 swaps_constants; /* such a one uses them */
};

/* Replay gives state to GL in these groups. */
enum state_group {
    GROUP_VIEWPORT,
    GROUP_SCISSOR,
    GROUP_RASTER,
    GROUP_FACES,
    GROUP_DEPTH_BIAS,
    GROUP_DEPTH,
    GROUP_STENCIL,
    GROUP_MULTISAMPLE,
    GROUP_BLEND,
    GROUP_BLEND_MODE,
    GROUP_ASSEMBLY,
    GROUP_VERTEX_LAYOUT,
    GROUP_VERTEX_BUFFERS,
    GROUP_COUNT,
};

/* FIELD(name, type, array suffix, group). Every type is free of padding, and is compared as bytes.
 */
#define STATE_FIELDS(FIELD)                                                                        \
    FIELD(viewport_count, uint32_t, , VIEWPORT)                                                    \
    FIELD(viewports, VkViewport, [MAX_VIEWPORTS], VIEWPORT)                                        \
    FIELD(scissors, VkRect2D, [MAX_VIEWPORTS], SCISSOR)                                            \
    FIELD(raster, struct raster_state, , RASTER)                                                   \
    FIELD(line_width, float, , RASTER)                                                             \
    FIELD(rasterizer_discard, VkBool32, , RASTER)                                                  \
    FIELD(cull_mode, VkCullModeFlags, , FACES)                                                     \
    FIELD(front_face, VkFrontFace, , FACES)                                                        \
    FIELD(depth_bias_enable, VkBool32, , DEPTH_BIAS)                                               \
    FIELD(depth_bias, struct depth_bias, , DEPTH_BIAS)                                             \
    FIELD(depth_test, VkBool32, , DEPTH)                                                           \
    FIELD(depth_write, VkBool32, , DEPTH)                                                          \
    FIELD(depth_compare, VkCompareOp, , DEPTH)                                                     \
    FIELD(stencil_test, VkBool32, , STENCIL)                                                       \
    FIELD(stencil_ops, struct stencil_ops, [2], STENCIL)                                           \
    FIELD(stencil_compare_mask, uint32_t, [2], STENCIL)                                            \
    FIELD(stencil_write_mask, uint32_t, [2], STENCIL)                                              \
    FIELD(stencil_reference, uint32_t, [2], STENCIL)                                               \
    FIELD(multisample, struct multisample_state, , MULTISAMPLE)                                    \
    FIELD(blend, struct attachment_blend, [MAX_COLOR_ATTACHMENTS], BLEND)                          \
    FIELD(blend_mode, struct blend_mode, , BLEND_MODE)                                             \
    FIELD(blend_constants, float, [4], BLEND_MODE)                                                 \
    FIELD(logic_op, VkLogicOp, , BLEND_MODE)                                                       \
    FIELD(topology, VkPrimitiveTopology, , ASSEMBLY)                                               \
    FIELD(primitive_restart, VkBool32, , ASSEMBLY)                                                 \
    FIELD(patch_control_points, uint32_t, , ASSEMBLY)                                              \
    FIELD(vertex_layout, struct vertex_layout, , VERTEX_LAYOUT)                                    \
    FIELD(vertex_strides, uint32_t, [MAX_VERTEX_BINDINGS], VERTEX_BUFFERS)

struct graphics_state {
#define DECLARE_FIELD(name, type, suffix, group) type name suffix;
    STATE_FIELDS(DECLARE_FIELD)
#undef DECLARE_FIELD
};

enum state_field {
#define ENUMERATE_FIELD(name, type, suffix, group) FIELD_##name,
    STATE_FIELDS(ENUMERATE_FIELD) FIELD_COUNT,
#undef ENUMERATE_FIELD
};

extern const struct field_info {
    uint16_t offset;
    uint16_t size_bytes;
    uint32_t group;
} state_fields[FIELD_COUNT];

/* What goes into a translation. */
#pragma once

#include "shader/contract/conversion.h"
#include "shader/contract/stage.h"
#include "shader/ir/source.h"
#include "util/quirks.h"

#define SHADER_MAX_COLOR_OUTPUTS 8
#define NO_ATTACHMENT UINT8_MAX

/* What the GL at hand allows. A program that needs more is refused. */
struct shader_limits {
    uint64_t quirks; /* read with QUIRK() */
    uint32_t per_stage[STAGE_COUNT][SLOT_BOUND_CLASS_COUNT];
    uint32_t combined[SLOT_BOUND_CLASS_COUNT]; /* summed over the stages that use a slot */
    uint32_t binding_points[SLOT_BOUND_CLASS_COUNT];
    uint32_t output_resources;   /* storage blocks, images and colour outputs together */
    uint32_t uniform_components; /* of the default block, in each stage */
    uint32_t uniform_block_bytes;
    uint32_t storage_alignment;  /* of the offset at which a storage block is bound */
    uint32_t capture_components; /* of a vertex, in one transform feedback buffer */
    uint32_t glsl_version;
    uint32_t maps_persistently;
    uint32_t
        buffer_texel_words; /* 4 where a texture of single words could not show a whole range */
    uint32_t texel_buffer_bytes; /* the most that such a texture shows */
    uint32_t confines_accesses;  /* to the buffer object, for a device that has addresses */
};

enum shader_handle_use {
    HANDLES_NEVER,
    HANDLES_WHEN_NEEDED,
    HANDLES_ALWAYS,
};

enum shader_robustness {
    ROBUST_NONE,
    ROBUST_BOUNDED, /* robustBufferAccess, robustImageAccess */
    ROBUST_EXACT,   /* robustBufferAccess2, robustImageAccess2 */
};

/* Everything else that changes the GLSL. It has no padding, since it is hashed as bytes. */
struct shader_options {
    uint32_t handles;        /* shader_handle_use */
    uint32_t robust_buffers; /* shader_robustness */
    uint32_t robust_images;  /* shader_robustness */
    uint32_t null_descriptors;
    uint32_t multiview;
    uint32_t dispatch_base;
    uint32_t tessellation_lower_left;
    uint32_t remap_depth;      /* GL has no clip control: move clip z from 0..w to -w..w */
    uint32_t swapped_outputs;  /* colour outputs whose texture stores blue in its first channel */
    uint32_t instanced_inputs; /* the vertex inputs that may have an instance rate */
    uint32_t divided_inputs;   /* and those of them whose divisor may be other than 1 */
    uint32_t samples;
    uint32_t alpha_to_coverage;
    uint32_t alpha_to_one;
    uint32_t sample_shading;
    uint32_t late_depth;  /* the subpass reads its own depth or stencil, so tests must follow it */
    uint32_t clamp_depth; /* GL clips, and so does not clamp a depth that the shader writes */
    uint32_t patch_control_points; /* 0 when it is dynamic state */
    uint32_t never_flips;          /* no viewport can have a negative height */
    uint32_t bounds_by_binding;    /* the vertex inputs of a binding share one check */
    uint8_t input_bindings[SHADER_MAX_VERTEX_INPUTS];
    uint8_t
        color_indices[SHADER_MAX_COLOR_OUTPUTS]; /* each location's attachment, or NO_ATTACHMENT */
};

/* One binding of the pipeline layout. Two may share a set and a number if their stages differ. */
struct shader_binding {
    uint32_t set;
    uint32_t number;
    VkShaderStageFlags stages;
    VkDescriptorType type; /* for MUTABLE_EXT, the shader's variable decides */
    uint32_t count;        /* bytes for an inline block; the upper bound for a variable count */
    /* A binding with conversions stands once for each element, with that element's. */
    struct shader_conversion conversion;
};

struct shader_request {
    struct shader_source stages[STAGE_COUNT];
    const struct shader_binding *bindings;
    uint32_t binding_count;
    const struct shader_limits *limits;
    const char *extensions; /* the GL extensions at hand, as " GL_ARB_one GL_ARB_two " */
    struct shader_options options;
};

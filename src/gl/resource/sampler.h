/* Samplers. Those with equal state share their GL objects, and so their bindless handles. */
#pragma once

#include "gl/thread/thread.h"

/* It has no padding, since it is hashed as bytes. */
struct sampler_state {
    VkFilter mag_filter, min_filter;
    VkSamplerMipmapMode mipmap_mode;
    VkSamplerAddressMode address[3];
    float lod_bias, min_lod, max_lod;
    float anisotropy; /* 0 when off */
    VkBool32 compare;
    VkCompareOp compare_op;
    VkBool32 unnormalized;
    VkBool32 integer_border;
    VkClearColorValue border;
    uint32_t param; /* its share of a slot_param */
};

/* One sampler may need several GL objects. These bits pick one. */
enum sampler_variant {
    SAMPLER_NEAREST = 1, /* for a texture that a filter would make incomplete */
    SAMPLER_SWAPPED = 2, /* for one that stores blue first: GL swizzles the border too */
    SAMPLER_ALPHA = 4,   /* for one that stores alpha first */
    SAMPLER_VARIANTS = (SAMPLER_ALPHA | SAMPLER_NEAREST) + 1,
};

struct gl_sampler {
    struct gl_job job;
    uint64_t handle; /* 0 for a pipeline's copy of an immutable sampler */
    struct sampler_state state;
    struct shader_conversion conversion;
    struct shared_sampler *shared; /* found at first use */
    uint32_t names[SAMPLER_VARIANTS];
};

void gl_sampler_destroy(struct gl_device *device, struct gl_sampler *sampler);

/* For a shader that applies the sampler itself. */
void gl_sampler_words(const struct gl_sampler *sampler, uint32_t words[SAMPLER_WORD_COUNT]);

/* Fills in the param, once the rest is set. */
void gl_sampler_state_finish(const struct gl_caps *caps, struct sampler_state *state);

/* GL finds a texture of integers or stencil incomplete under any filter but nearest. */
static inline uint16_t gl_sampler_variant(VkFormat format, bool is_integer)
{
    return (is_integer ? SAMPLER_NEAREST : 0) |
           (format_swaps_red_blue(format) ? SAMPLER_SWAPPED : 0) |
           (format == VK_FORMAT_A8_UNORM ? SAMPLER_ALPHA : 0);
}

/* Its share of a texture's slot_param. */
static inline uint32_t gl_sampler_param(const struct gl_sampler *sampler, uint32_t variant)
{
    return sampler->state.param | (variant & SAMPLER_NEAREST ? PARAM_NEAREST : 0);
}

/* ---- On the GL thread ---- */

uint32_t gl_sampler_make_name(struct gl_context *context, struct gl_sampler *sampler,
                              uint32_t variant);
void gl_sampler_release(struct gl_context *context, struct gl_sampler *sampler);

static inline uint32_t gl_sampler_name(struct gl_context *context, struct gl_sampler *sampler,
                                       uint32_t variant)
{
    uint32_t name = sampler->names[variant];
    return LIKELY(name) ? name : gl_sampler_make_name(context, sampler, variant);
}

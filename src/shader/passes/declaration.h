/* From descriptors to GLSL: each use of a descriptor belongs to a declaration, and each
 * declaration gets slots. */
#pragma once

#include "shader/passes/translation.h"

/* The elements of a binding that something may reach. */
struct span {
    uint32_t binding; /* SHADER_NONE if there is none */
    uint32_t first, count;
    uint32_t selector; /* the step that picks its one element at replay, or 0 */
};

#define NO_SPAN ((struct span){.binding = SHADER_NONE})

struct reference {
    struct span span;
    uint32_t variable;
    uint32_t index; /* the id of a dynamic index, or 0 */
    bool nonuniform;
};

enum shadow {
    SHADOW_NO,
    SHADOW_YES,
    SHADOW_EITHER, /* a query works on both */
};

/* A GLSL variable: one resource, or an array over resources times samplers. */
struct declaration {
    struct declaration *next;
    enum slot_class slot_class;
    enum slot_source source;
    enum slot_dim dim;
    enum number_kind kind;
    enum shadow shadow;
    SpvImageFormat format;
    struct span resource, sampler;
    bool combined; /* each resource brings its own sampler, so the sampler span is empty */
    bool table;    /* the handles come from a table, and not from the params */
    bool cube_as_array;
    uint32_t block; /* the variable whose type GLSL declares as it is; 0 for an array of words */
    uint32_t size_bytes;
    bool read, written, coherent, nonuniform;
    bool aliased;       /* the shader says that another variable may reach its memory */
    bool exclusive;     /* the shader says that it is read-only or restricted */
    bool sees_stores;   /* the stage may write its memory through another declaration */
    bool self_filtered; /* the shader applies a sampler to it */
    bool point_sampled; /* GLSL cannot fetch from a cube, so its unit has to sample the nearest */
    uint32_t plane;     /* of a multi-planar view */
    uint32_t use_count;

    /* Gathered buffers and packed attachments are members of a pool, and share its slot. */
    struct declaration *pool;
    bool is_pool;
    bool has_moved; /* a pool changes its class only once */

    struct declaration *owner; /* of the slots, which stages share; often the declaration itself */
    uint32_t first_slot;
    uint32_t variable;
};

struct use {
    struct use *next;
    struct ir_instr *instr;
    struct reference resource, sampler;
    struct declaration needs;
    /* Where the shader filters for itself, the sampler moves from the one above to these. Where it
     * does so only for a padded volume, the sampler is in both. */
    struct reference applied_sampler;
    struct declaration *sampler_words;
    struct declaration *declaration; /* NULL for push constants */
    struct declaration *member;      /* while it is lowered: its own, if that one is a pool */
};

static inline uint32_t declaration_size(const struct declaration *declaration)
{
    uint64_t size = (uint64_t)declaration->resource.count * MAX(declaration->sampler.count, 1);
    return (uint32_t)MIN(size, INT32_MAX);
}

static inline bool is_handle(const struct declaration *declaration)
{
    return declaration->slot_class >= SLOT_BOUND_CLASS_COUNT;
}

static inline bool is_sampled(const struct declaration *declaration)
{
    return declaration->combined || declaration->sampler.count;
}

static inline bool is_cube(const struct declaration *declaration)
{
    return declaration->dim == DIM_CUBE || declaration->dim == DIM_CUBE_ARRAY;
}

static inline bool is_storage_image(const struct declaration *declaration)
{
    return declaration->slot_class == SLOT_IMAGE || declaration->slot_class == SLOT_IMAGE_HANDLE;
}

static inline bool span_covers(struct span outer, struct span inner)
{
    return outer.binding == inner.binding && outer.selector == inner.selector &&
           outer.first <= inner.first && inner.first + inner.count <= outer.first + outer.count;
}

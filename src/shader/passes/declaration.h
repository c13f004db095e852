/* From descriptors to GLSL: each use of a descriptor belongs to a declaration, and each
 * declaration gets slots. */
#pragma once

#include "shader/passes/translation.h"

/* The elements of a binding that something may reach. */
struct span {
    uint32_t binding; /* SHADER_NONE if there is none */
    uint32_t first, count;
};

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

    struct declaration *owner; /* of the slots, which stages share; often the declaration itself */
    uint32_t first_slot;
    uint32_t variable;
};

struct use {
    struct use *next;
    struct ir_instr *instr;
    struct reference resource, sampler;
    struct declaration needs;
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

static inline bool is_storage_image(const struct declaration *declaration)
{
    return declaration->slot_class == SLOT_IMAGE || declaration->slot_class == SLOT_IMAGE_HANDLE;
}

static inline bool span_covers(struct span outer, struct span inner)
{
    return outer.binding == inner.binding && outer.first <= inner.first &&
           inner.first + inner.count <= outer.first + outer.count;
}

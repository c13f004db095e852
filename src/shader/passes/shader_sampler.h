/* One operation with a sampler that the shader applies: its inputs, and one tap of its filter. */
#pragma once

#include "shader/passes/image_operation.h"

#define ADD(a, b) ir_binary(m, SpvOpFAdd, a, b)
#define SUB(a, b) ir_binary(m, SpvOpFSub, a, b)
#define MUL(a, b) ir_binary(m, SpvOpFMul, a, b)
#define DIV(a, b) ir_binary(m, SpvOpFDiv, a, b)
#define SCALE(vector, scalar) scale_vector(m, vector, scalar)
#define FLOAT(value) ir_float(m, value)
#define MATH(op, ...) float_math(m, GLSLstd450##op, IR_WORDS(__VA_ARGS__))

/* Its result has the type of its first operand. */
uint32_t float_math(struct ir_module *m, enum GLSLstd450 op, const uint32_t *args, size_t count);
/* These two take scalars for vectors too. */
uint32_t scale_vector(struct ir_module *m, uint32_t vector, uint32_t scalar);
uint32_t dot_product(struct ir_module *m, uint32_t one, uint32_t other);

/* All are ids of values, and all but the flags and an integer border are floats. */
struct sampling {
    const struct operation *o;
    struct ir_module *m;
    uint32_t axes; /* a plain number: those that are filtered along, which on a cube are two */
    uint32_t flags, bias, min_lod, max_lod, border;
    uint32_t size; /* of the first level, along those axes */
    uint32_t position;
    uint32_t layer;     /* 0 with none */
    uint32_t reference; /* 0 with no comparison */
    struct {
        uint32_t major; /* the direction's length along the normal */
        uint32_t normal, tangents[2];
        uint32_t direction; /* scaled to end on the face */
    } face;
};

struct sampling begin_sampling(const struct operation *o);
uint32_t has_flag(const struct sampling *sampling, enum sampler_flag flag);
/* A float for each axis. */
uint32_t each_axis(const struct sampling *sampling, float value);
/* How the position changes with the operation's coordinate. */
uint32_t position_gradient(const struct sampling *sampling, uint32_t gradient);

/* The texel at whole coordinates, which may lie outside the level, or its comparison. The object is
 * the operation's, in the function at hand. */
uint32_t take_tap(const struct sampling *sampling, uint32_t object, uint32_t texel, uint32_t level,
                  uint32_t size);

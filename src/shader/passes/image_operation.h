/* An image instruction taken apart, and the pieces from which it is built again. */
#pragma once

#include "shader/passes/declaration.h"

#define OPERAND_BITS (SpvImageOperandsSampleShift + 1)

struct dim_info {
    SpvDim spirv;
    uint8_t texel_width; /* of a texel's coordinate */
    uint8_t size_width;
    bool arrayed, multisampled;
};

extern const struct dim_info dim_infos[DIM_COUNT];

struct operation {
    struct stage *s;
    const struct use *use;
    const struct dim_info *dim;
    SpvOp op;
    uint32_t type;
    uint32_t object; /* the GLSL sampler or image */
    uint32_t coordinate;
    uint32_t extra;                  /* a depth, a component or a texel */
    uint32_t operands[OPERAND_BITS]; /* by the bit in the mask */
    uint32_t gradient_y;
};

uint32_t image_operand_mask(const struct ir_instr *operation);
void unpack_operation(struct ir_module *m, const struct ir_instr *instr, struct operation *o);
uint32_t emit_operation(const struct operation *o, uint32_t type, uint32_t object);
/* The same, for a result of four components in the declaration's kind. */
uint32_t read_texel(const struct operation *o, uint32_t object);

/* The first lanes of a value, in the type of the instruction that it replaces; 0 if that has none.
 */
uint32_t as_result(const struct operation *o, uint32_t value);

/* Whether GL's texture may be larger than the image. See PARAM_PADDING_MASK. */
bool may_be_padded(const struct stage *s, const struct declaration *declaration);

uint32_t integer_coordinate(const struct operation *o);
/* A level of 0 stands for the first. */
uint32_t query_size(const struct operation *o, uint32_t level);
uint32_t sample_count(const struct operation *o); /* unsigned */
/* The levels or the samples. */
uint32_t query_count(const struct operation *o, SpvOp query);

/* A boolean for each of so many bits of a word, from `first_bit` on. */
uint32_t test_each_bit(struct ir_module *m, uint32_t word, uint32_t first_bit, uint32_t count);
/* A texel as the view would show it: a component that its format lacks is 0 or 1. */
uint32_t as_view_shows(const struct operation *o, uint32_t texel);

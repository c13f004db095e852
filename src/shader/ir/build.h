/* Straight-line code, added at the cursor. */
#pragma once

#include "shader/ir/ir.h"

uint32_t ir_emit(struct ir_module *m, SpvOp op, uint32_t type, const uint32_t *args, size_t count);
#define IR_OP(m, op, type, ...) ir_emit(m, SpvOp##op, type, IR_WORDS(__VA_ARGS__))
#define IR_GLSL(m, op, type, ...)                                                                  \
    IR_OP(m, ExtInst, type, (m)->glsl_set, GLSLstd450##op, __VA_ARGS__)
struct ir_instr *ir_clone(struct ir_module *m, const struct ir_instr *instr);

uint32_t ir_binary(struct ir_module *m, SpvOp op, uint32_t left, uint32_t right);
uint32_t ir_compare(struct ir_module *m, SpvOp op, uint32_t left, uint32_t right);
uint32_t ir_both(struct ir_module *m, uint32_t left, uint32_t right); /* either may be 0 */
uint32_t ir_add(struct ir_module *m, uint32_t value, uint32_t addend);
/* For unsigned values. They fold constants, and emit nothing for a step that changes nothing. */
uint32_t ir_multiply(struct ir_module *m, uint32_t value, uint32_t factor);
uint32_t ir_shift_down(struct ir_module *m, uint32_t value, uint32_t bits);
uint32_t ir_sum(struct ir_module *m, uint32_t left, uint32_t right); /* either may be 0 */
uint32_t ir_test_bits(struct ir_module *m, uint32_t value, uint32_t mask);
uint32_t ir_select(struct ir_module *m, uint32_t condition, uint32_t yes, uint32_t no);
uint32_t ir_or_zero(struct ir_module *m, uint32_t condition, uint32_t value); /* 0 is always */
uint32_t ir_bitcast(struct ir_module *m, uint32_t type, uint32_t value);
uint32_t ir_cast_lanes(struct ir_module *m, uint32_t scalar, uint32_t value);
uint32_t ir_to_uint(struct ir_module *m, uint32_t index);
uint32_t ir_extract(struct ir_module *m, uint32_t value, uint32_t index);
uint32_t ir_lanes(struct ir_module *m, uint32_t value, uint32_t first, uint32_t count);
uint32_t ir_vector(struct ir_module *m, const uint32_t *scalars, size_t count);
uint32_t ir_splat(struct ir_module *m, uint32_t scalar, uint32_t width);
/* Between a scalar or a vector and the 32-bit words that hold it, of which there are at most 8.
 * A narrow scalar is converted to a word of its own. */
#define IR_MAX_VECTOR_WORDS 8
uint32_t ir_word_count(struct ir_module *m, uint32_t type);
uint32_t ir_from_words(struct ir_module *m, uint32_t type, const uint32_t *words);
void ir_to_words(struct ir_module *m, uint32_t value, uint32_t *words);
/* A bit cast, which goes word by word where a side has 64-bit scalars, as GLSL needs. */
uint32_t ir_cast_words(struct ir_module *m, uint32_t type, uint32_t value);

/* The type that an access chain reaches. */
uint32_t ir_type_along(struct ir_module *m, uint32_t type, const uint32_t *indices, size_t count);
uint32_t ir_chain(struct ir_module *m, uint32_t pointer, const uint32_t *indices, size_t count);
uint32_t ir_load(struct ir_module *m, uint32_t pointer);
void ir_store(struct ir_module *m, uint32_t pointer, uint32_t value);

/* Descriptor indices that replay works out before each draw, from push constants and inline blocks.
 * They are a list of steps, each of which uses only those before it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SELECTOR_MAX_STEPS 1024
#define SELECTOR_OPERANDS 3

/* A step is one of these, or SPIR-V's own opcode for 32-bit integer arithmetic or logic. */
enum selector_op {
    SELECT_CONSTANT = 1 << 16, /* the literal */
    SELECT_PUSHED,             /* the word of the push constants that holds a byte */
    SELECT_INLINE,             /* the same of the inline block that starts at params[literal] */
    SELECT_EXTENDED,           /* plus the number of an instruction of GLSL.std.450 */
};

struct selector_step {
    uint32_t op;
    uint32_t literal;
    uint32_t operands[SELECTOR_OPERANDS]; /* earlier steps, counted from 1; 0 for none */
    uint32_t param; /* the params word that tells the shader its value, or SHADER_NONE */
};

/* What the steps may read. */
struct selector_memory {
    const uint32_t *words;
    uint32_t count;
};

/* Returns false if the op is no arithmetic that a step can hold. */
bool selector_apply(uint32_t op, const uint32_t operands[SELECTOR_OPERANDS], uint32_t *result);

/* Gives step i's value in values[1 + i], and 0 in values[0]. */
void selectors_run(const struct selector_step *steps, uint32_t count, struct selector_memory pushed,
                   struct selector_memory params, uint32_t *values);

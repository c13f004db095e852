#include "shader/contract/selector.h"

#include <GLSL.std.450.h>
#include <spirv.h>
#include <string.h>

#include "util/macros.h"

/* SPIR-V leaves a division by zero and a conversion out of range undefined. Here none may trap. */
static uint32_t signed_modulo(int64_t a, int64_t b)
{
    return b ? (uint32_t)((a % b + b) % b) : 0;
}

static uint32_t truncate_float(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof(value));
    return value > -0x1p32f && value < 0x1p32f ? (uint32_t)(int64_t)value : 0;
}

/* The first bit counts within the word, so it may be that of a byte anywhere in a block. */
static uint32_t bit_field(uint32_t word, uint32_t first, uint32_t count, bool is_signed)
{
    if (!count || count > 32)
        return 0;
    uint32_t field = word >> (first & 31) & bit_range(0, count);
    uint32_t sign = is_signed ? BIT(count - 1) : 0;
    return (field ^ sign) - sign;
}

bool selector_apply(uint32_t op, const uint32_t operands[SELECTOR_OPERANDS], uint32_t *result)
{
    const uint32_t a = operands[0], b = operands[1], c = operands[2];
    const int64_t x = (int32_t)a, y = (int32_t)b, z = (int32_t)c;
#define CASE(name, value)                                                                          \
    case name:                                                                                     \
        *result = (uint32_t)(value);                                                               \
        return true
    switch (op) {
    case SpvOpConvertFToU:
        CASE(SpvOpConvertFToS, truncate_float(a));
        CASE(SpvOpSNegate, -x);
        CASE(SpvOpIAdd, a + b);
        CASE(SpvOpISub, a - b);
        CASE(SpvOpIMul, a * b);
        CASE(SpvOpUDiv, b ? a / b : 0);
        CASE(SpvOpSDiv, y ? x / y : 0);
        CASE(SpvOpUMod, b ? a % b : 0);
        CASE(SpvOpSRem, y ? x % y : 0);
        CASE(SpvOpSMod, signed_modulo(x, y));
        CASE(SpvOpLogicalEqual, a == b);
        CASE(SpvOpLogicalNotEqual, a != b);
        CASE(SpvOpLogicalOr, a || b);
        CASE(SpvOpLogicalAnd, a && b);
        CASE(SpvOpLogicalNot, !a);
        CASE(SpvOpSelect, a ? b : c);
        CASE(SpvOpIEqual, a == b);
        CASE(SpvOpINotEqual, a != b);
        CASE(SpvOpUGreaterThan, a > b);
        CASE(SpvOpSGreaterThan, x > y);
        CASE(SpvOpUGreaterThanEqual, a >= b);
        CASE(SpvOpSGreaterThanEqual, x >= y);
        CASE(SpvOpULessThan, a < b);
        CASE(SpvOpSLessThan, x < y);
        CASE(SpvOpULessThanEqual, a <= b);
        CASE(SpvOpSLessThanEqual, x <= y);
        CASE(SpvOpShiftRightLogical, a >> (b & 31));
        CASE(SpvOpShiftRightArithmetic, x >> (b & 31));
        CASE(SpvOpShiftLeftLogical, a << (b & 31));
        CASE(SpvOpBitwiseOr, a | b);
        CASE(SpvOpBitwiseXor, a ^ b);
        CASE(SpvOpBitwiseAnd, a & b);
        CASE(SpvOpNot, ~a);
        CASE(SpvOpBitFieldSExtract, bit_field(a, b, c, true));
        CASE(SpvOpBitFieldUExtract, bit_field(a, b, c, false));
        CASE(SpvOpBitCount, bit_count(a));
        CASE(SELECT_EXTENDED + GLSLstd450SAbs, MAX(x, -x));
        CASE(SELECT_EXTENDED + GLSLstd450UMin, MIN(a, b));
        CASE(SELECT_EXTENDED + GLSLstd450SMin, MIN(x, y));
        CASE(SELECT_EXTENDED + GLSLstd450UMax, MAX(a, b));
        CASE(SELECT_EXTENDED + GLSLstd450SMax, MAX(x, y));
        CASE(SELECT_EXTENDED + GLSLstd450UClamp, MIN(MAX(a, b), c));
        CASE(SELECT_EXTENDED + GLSLstd450SClamp, MIN(MAX(x, y), z));
        CASE(SELECT_EXTENDED + GLSLstd450FindILsb, a ? __builtin_ctz(a) : -1);
        CASE(SELECT_EXTENDED + GLSLstd450FindUMsb, a ? 31 - __builtin_clz(a) : -1);
    default:
        return false;
    }
#undef CASE
}

static uint32_t read_word(struct selector_memory memory, uint64_t first, uint32_t byte)
{
    uint64_t word = first + byte / sizeof(uint32_t);
    return word < memory.count ? memory.words[word] : 0;
}

void selectors_run(const struct selector_step *steps, uint32_t count, struct selector_memory pushed,
                   struct selector_memory params, uint32_t *values)
{
    values[0] = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct selector_step *step = &steps[i];
        const uint32_t operands[] = {values[step->operands[0]], values[step->operands[1]],
                                     values[step->operands[2]]};
        if (step->op == SELECT_PUSHED)
            values[1 + i] = read_word(pushed, 0, operands[0]);
        else if (step->op == SELECT_INLINE)
            values[1 + i] = read_word(params, step->literal, operands[0]);
        else if (!selector_apply(step->op, operands, &values[1 + i]))
            values[1 + i] = step->literal;
    }
}

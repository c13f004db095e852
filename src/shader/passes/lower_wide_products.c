#include "shader/passes/lower_wide_products.h"

static uint32_t shifted_down(struct ir_module *m, uint32_t value, int32_t bits)
{
    uint32_t count = ir_splat(m, ir_int(m, bits), ir_width(m, ir_type_of(m, value)));
    return ir_binary(m, SpvOpShiftRightLogical, value, count);
}

static uint32_t lower_bits(struct ir_module *m, uint32_t value, int32_t bits)
{
    uint32_t type = ir_type_of(m, value);
    uint32_t mask = ir_scalar(m, ir_scalar_type(m, type), (UINT64_C(1) << bits) - 1);
    return ir_binary(m, SpvOpBitwiseAnd, value, ir_splat(m, mask, ir_width(m, type)));
}

static uint32_t multiply_add(struct ir_module *m, uint32_t left, uint32_t right, uint32_t addend)
{
    return ir_binary(m, SpvOpIAdd, ir_binary(m, SpvOpIMul, left, right), addend);
}

static uint32_t unsigned_high(struct ir_module *m, uint32_t left, uint32_t right, int32_t half)
{
    uint32_t a[] = {lower_bits(m, left, half), shifted_down(m, left, half)};
    uint32_t b[] = {lower_bits(m, right, half), shifted_down(m, right, half)};
    uint32_t lowest = ir_binary(m, SpvOpIMul, a[0], b[0]);
    uint32_t first = multiply_add(m, a[1], b[0], shifted_down(m, lowest, half));
    uint32_t second = multiply_add(m, a[0], b[1], lower_bits(m, first, half));
    uint32_t high = multiply_add(m, a[1], b[1], shifted_down(m, first, half));
    return ir_binary(m, SpvOpIAdd, high, shifted_down(m, second, half));
}

void lower_extended_product(struct ir_module *m, struct ir_instr *instr)
{
    const uint32_t *factors = instr->args;
    int32_t bits = 8 * (int32_t)ir_scalar_bytes(m, ir_type_of(m, factors[0]));
    uint32_t high = unsigned_high(m, factors[0], factors[1], bits / 2);
    /* A negative factor was taken for 2^bits more than it is. */
    for (uint32_t i = 0; instr->op == SpvOpSMulExtended && i < 2; i++) {
        uint32_t is_negative = shifted_down(m, factors[i], bits - 1);
        high = ir_binary(m, SpvOpISub, high, ir_binary(m, SpvOpIMul, is_negative, factors[1 - i]));
    }
    uint32_t low = ir_binary(m, SpvOpIMul, factors[0], factors[1]);
    ir_replace(m, instr, IR_OP(m, CompositeConstruct, instr->type, low, high));
}

#include "shader/passes/lower_dot_products.h"

#define PACKED_LANES 4
#define PACKED_BITS 8

static uint32_t resize(struct ir_module *m, uint32_t type, uint32_t value, bool is_signed)
{
    if (ir_scalar_bytes(m, ir_type_of(m, value)) == ir_scalar_bytes(m, type))
        return ir_type_of(m, value) == type ? value : IR_OP(m, Bitcast, type, value);
    return ir_emit(m, is_signed ? SpvOpSConvert : SpvOpUConvert, type, &value, 1);
}

static uint32_t factor(struct ir_module *m, uint32_t type, uint32_t vector, uint32_t lane,
                       bool is_signed)
{
    if (ir_width(m, ir_type_of(m, vector)) > 1)
        return resize(m, type, ir_extract(m, vector, lane), is_signed);

    uint32_t word = is_signed ? m->int_type : m->uint_type;
    uint32_t field =
        ir_emit(m, is_signed ? SpvOpBitFieldSExtract : SpvOpBitFieldUExtract, word,
                IR_WORDS(ir_bitcast(m, word, vector), ir_int(m, (int32_t)lane * PACKED_BITS),
                         ir_int(m, PACKED_BITS)));
    return resize(m, type, field, is_signed);
}

static uint32_t add_saturating(struct ir_module *m, uint32_t left, uint32_t right, bool is_signed)
{
    uint32_t type = ir_type_of(m, left);
    uint64_t sign = UINT64_C(1) << (8 * ir_scalar_bytes(m, type) - 1);
    uint32_t sum = ir_binary(m, SpvOpIAdd, left, right);
    if (!is_signed)
        return ir_select(m, ir_compare(m, SpvOpULessThan, sum, left),
                         ir_scalar(m, type, sign | (sign - 1)), sum);

    /* The sum has overflowed if its sign is that of neither part. */
    uint32_t changes = ir_binary(m, SpvOpBitwiseAnd, ir_binary(m, SpvOpBitwiseXor, sum, left),
                                 ir_binary(m, SpvOpBitwiseXor, sum, right));
    uint32_t zero = ir_zero(m, type);
    uint32_t bound = ir_select(m, ir_compare(m, SpvOpSLessThan, left, zero),
                               ir_scalar(m, type, sign), ir_scalar(m, type, sign - 1));
    return ir_select(m, ir_compare(m, SpvOpSLessThan, changes, zero), bound, sum);
}

void lower_dot_product(struct ir_module *m, struct ir_instr *instr)
{
    SpvOp op = instr->op;
    bool left_signed = op != SpvOpUDot && op != SpvOpUDotAccSat;
    bool right_signed = op == SpvOpSDot || op == SpvOpSDotAccSat;
    uint32_t width = ir_width(m, ir_type_of(m, instr->args[0]));

    uint32_t sum = 0;
    for (uint32_t lane = 0; lane < (width > 1 ? width : PACKED_LANES); lane++) {
        uint32_t left = factor(m, instr->type, instr->args[0], lane, left_signed);
        uint32_t right = factor(m, instr->type, instr->args[1], lane, right_signed);
        uint32_t product = ir_binary(m, SpvOpIMul, left, right);
        sum = sum ? ir_binary(m, SpvOpIAdd, sum, product) : product;
    }
    if (op >= SpvOpSDotAccSat)
        sum = add_saturating(m, sum, instr->args[2], left_signed);
    ir_replace(m, instr, sum);
}

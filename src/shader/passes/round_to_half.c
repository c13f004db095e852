#include "shader/passes/round_to_half.h"

/* The bits of 2 to a power, as a float. */
#define POWER_BITS(exponent) ((uint32_t)(127 + (exponent)) << 23)
#define EXPONENT_MASK POWER_BITS(128)
#define LEAST_NORMAL POWER_BITS(-14)
#define PAST_LARGEST POWER_BITS(16)
#define FRACTION_BITS 10
#define LARGEST_HALF 65504.0f
/* Times 2 to this, what is too large for a half is too large for a float. */
#define OVERFLOW_EXPONENT 112

static uint32_t like(struct ir_module *m, uint32_t value, uint32_t scalar)
{
    return ir_splat(m, scalar, ir_width(m, ir_type_of(m, value)));
}

static uint32_t exact_product(struct ir_module *m, uint32_t left, uint32_t right_bits)
{
    uint32_t product = ir_binary(m, SpvOpFMul, left, ir_cast_lanes(m, m->float_type, right_bits));
    ir_def(m, product)->precise = true;
    return product;
}

/* An inexact result gets its last bit set, so that the next rounding does not take it for a tie. */
static uint32_t round_to_odd_float(struct ir_module *m, uint32_t wide)
{
    uint32_t wide_type = ir_type_of(m, wide);
    uint32_t type = ir_vector_type(m, m->float_type, ir_width(m, wide_type));
    uint32_t nearest = IR_OP(m, FConvert, type, wide);
    uint32_t kept = IR_GLSL(m, FAbs, wide_type, IR_OP(m, FConvert, wide_type, nearest));
    uint32_t magnitude = IR_GLSL(m, FAbs, wide_type, wide);
    uint32_t one = like(m, wide, ir_uint(m, 1));
    uint32_t excess = ir_or_zero(m, ir_compare(m, SpvOpFOrdGreaterThan, kept, magnitude), one);
    uint32_t lack = ir_or_zero(m, ir_compare(m, SpvOpFOrdLessThan, kept, magnitude), one);
    uint32_t bits = ir_binary(m, SpvOpISub, ir_cast_lanes(m, m->uint_type, nearest), excess);
    uint32_t inexact = ir_binary(m, SpvOpBitwiseOr, excess, lack);
    return ir_bitcast(m, type, ir_binary(m, SpvOpBitwiseOr, bits, inexact));
}

/* Rounding toward zero never overflows, though an infinity stays one. */
static uint32_t saturate_finite(struct ir_module *m, uint32_t value)
{
    uint32_t type = ir_type_of(m, value);
    uint32_t magnitude = IR_GLSL(m, FAbs, type, value);
    uint32_t finite = ir_compare(m, SpvOpULessThan, ir_cast_lanes(m, m->uint_type, magnitude),
                                 like(m, value, ir_uint(m, EXPONENT_MASK)));
    uint32_t clamped = IR_GLSL(m, FClamp, type, value, like(m, value, ir_float(m, -LARGEST_HALF)),
                               like(m, value, ir_float(m, LARGEST_HALF)));
    return ir_select(m, finite, clamped, value);
}

/* Scales the value so that a half's last bit counts 1, rounds to an integer, and scales back. */
static uint32_t round_lanes(struct ir_module *m, uint32_t value, bool toward_zero)
{
    if (ir_scalar_bytes(m, ir_type_of(m, value)) == 8)
        value = round_to_odd_float(m, value);
    if (toward_zero)
        value = saturate_finite(m, value);

    uint32_t power = ir_binary(m, SpvOpBitwiseAnd, ir_cast_lanes(m, m->uint_type, value),
                               like(m, value, ir_uint(m, EXPONENT_MASK)));
    power =
        IR_GLSL(m, UClamp, ir_type_of(m, power), power, like(m, value, ir_uint(m, LEAST_NORMAL)),
                like(m, value, ir_uint(m, PAST_LARGEST)));
    uint32_t reciprocal = like(m, value, ir_uint(m, POWER_BITS(0) + POWER_BITS(FRACTION_BITS)));
    uint32_t units = exact_product(m, value, ir_binary(m, SpvOpISub, reciprocal, power));
    units = IR_OP(m, ExtInst, ir_type_of(m, value), m->glsl_set,
                  toward_zero ? GLSLstd450Trunc : GLSLstd450RoundEven, units);

    uint32_t lift = POWER_BITS(OVERFLOW_EXPONENT - FRACTION_BITS) - POWER_BITS(0);
    uint32_t lifted =
        exact_product(m, units, ir_binary(m, SpvOpIAdd, power, like(m, value, ir_uint(m, lift))));
    return exact_product(m, lifted, like(m, value, ir_uint(m, POWER_BITS(-OVERFLOW_EXPONENT))));
}

uint32_t round_to_half(struct ir_module *m, uint32_t value, bool toward_zero)
{
    uint32_t type = ir_type_of(m, value);
    if (ir_op_of(m, type) != SpvOpTypeMatrix)
        return round_lanes(m, value, toward_zero);
    uint32_t columns[4];
    for (uint32_t i = 0; i < ir_part_count(m, type); i++)
        columns[i] = round_lanes(m, ir_extract(m, value, i), toward_zero);
    return ir_emit(m, SpvOpCompositeConstruct, type, columns, ir_part_count(m, type));
}

#include <math.h>

#include "shader/passes/lower_arcsines.h"

/* Interpolates (asin(x) - x) / x^3, in powers of x^2, at the Chebyshev nodes of 0 to 1/4. */
static const float series[] = {0.038085024f, 0.026554542f, 0.04500138f, 0.07498855f, 0.16666672f};

static uint32_t constant_like(struct ir_module *m, uint32_t value, double number)
{
    return ir_splat(m, ir_float(m, (float)number), ir_width(m, ir_type_of(m, value)));
}

static uint32_t times_plus(struct ir_module *m, uint32_t left, uint32_t right, uint32_t addend)
{
    return ir_binary(m, SpvOpFAdd, ir_binary(m, SpvOpFMul, left, right), addend);
}

static uint32_t small_arcsine(struct ir_module *m, uint32_t x, uint32_t square)
{
    uint32_t sum = constant_like(m, x, series[0]);
    for (size_t i = 1; i < ARRAY_SIZE(series); i++)
        sum = times_plus(m, sum, square, constant_like(m, x, series[i]));
    return ir_binary(m, SpvOpFMul, x, times_plus(m, sum, square, constant_like(m, x, 1)));
}

/* Past one half, acos(|x|) = 2 * asin(sqrt((1 - |x|) / 2)). */
static uint32_t arc(struct ir_module *m, enum GLSLstd450 op, uint32_t x)
{
    uint32_t type = ir_type_of(m, x);
    uint32_t half = constant_like(m, x, 0.5), right_angle = constant_like(m, x, M_PI_2);
    uint32_t size = IR_GLSL(m, FAbs, type, x);
    uint32_t large = ir_compare(m, SpvOpFOrdGreaterThan, size, half);
    uint32_t rest = times_plus(m, size, constant_like(m, x, -0.5), half);
    uint32_t angle = small_arcsine(m, ir_select(m, large, IR_GLSL(m, Sqrt, type, rest), x),
                                   ir_select(m, large, rest, ir_binary(m, SpvOpFMul, x, x)));
    uint32_t twice = ir_binary(m, SpvOpFAdd, angle, angle);
    uint32_t negative = ir_compare(m, SpvOpFOrdLessThan, x, ir_zero(m, type));

    if (op == GLSLstd450Acos) {
        uint32_t obtuse = ir_binary(m, SpvOpFSub, constant_like(m, x, M_PI), twice);
        return ir_select(m, large, ir_select(m, negative, obtuse, twice),
                         ir_binary(m, SpvOpFSub, right_angle, angle));
    }
    uint32_t steep = ir_binary(m, SpvOpFSub, right_angle, twice);
    steep = ir_select(m, negative, IR_OP(m, FNegate, type, steep), steep);
    return ir_select(m, large, steep, angle);
}

void lower_arcsine(struct ir_module *m, struct ir_instr *instr)
{
    uint32_t floats = ir_vector_type(m, m->float_type, ir_width(m, instr->type));
    bool converts = instr->type != floats;
    uint32_t x = converts ? IR_OP(m, FConvert, floats, instr->args[2]) : instr->args[2];
    uint32_t angle = arc(m, instr->args[1], x);
    ir_replace(m, instr, converts ? IR_OP(m, FConvert, instr->type, angle) : angle);
}

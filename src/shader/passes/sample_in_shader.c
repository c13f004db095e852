#include "shader/passes/sample_in_shader.h"
#include "shader/passes/shader_sampler.h"

/* Where in the levels a sample falls. */
struct footprint {
    uint32_t lod;    /* with its biases, before the sampler's clamp */
    uint32_t level;  /* with a fraction if two are blended */
    uint32_t linear; /* a boolean */
    uint32_t probes; /* of an anisotropic filter, spread along `spread`; 0 where there is none */
    uint32_t spread;
};

static uint32_t lod_from_gradients(const struct sampling *sampling, struct footprint *footprint)
{
    struct ir_module *m = sampling->m;
    const struct operation *o = sampling->o;
    uint32_t gradients[2] = {o->operands[SpvImageOperandsGradShift], o->gradient_y}, squares[2];
    uint32_t coordinate =
        sampling->face.major ? ir_lanes(m, o->coordinate, 0, 3) : sampling->position;
    for (uint32_t i = 0; i < 2; i++) {
        if (!gradients[i])
            gradients[i] = ir_emit(m, SpvOpDPdx + i, ir_type_of(m, coordinate), &coordinate, 1);
        gradients[i] = position_gradient(sampling, gradients[i]);
        uint32_t in_texels = MUL(gradients[i], sampling->size);
        squares[i] = dot_product(m, in_texels, in_texels);
    }

    uint32_t longest = MATH(FMax, squares[0], squares[1]);
    if (o->dim->spirv == SpvDim2D && o->use->declaration->kind == KIND_FLOAT) {
        uint32_t most = ir_binary(m, SpvOpShiftRightLogical, sampling->flags,
                                  ir_uint(m, SAMPLER_ANISOTROPY_SHIFT));
        uint32_t shortest = MATH(FMax, MATH(FMin, squares[0], squares[1]), FLOAT(0x1p-32f));
        uint32_t ratio = MATH(FClamp, MATH(Sqrt, DIV(longest, shortest)), FLOAT(1),
                              IR_OP(m, ConvertUToF, m->float_type, most));
        footprint->probes = MATH(Ceil, ratio);
        footprint->spread =
            ir_select(m, ir_compare(m, SpvOpFOrdGreaterThan, squares[0], squares[1]), gradients[0],
                      gradients[1]);
        longest = DIV(longest, MUL(ratio, ratio));
    }
    /* GLSL leaves the logarithm of zero undefined. */
    return MUL(MATH(Log2, MATH(FMax, longest, FLOAT(0x1p-100f))), FLOAT(0.5f));
}

static struct footprint find_footprint(const struct sampling *sampling)
{
    struct ir_module *m = sampling->m;
    const uint32_t *operands = sampling->o->operands;
    struct footprint footprint = {0};
    uint32_t lod = operands[SpvImageOperandsLodShift];
    lod = ADD(lod ? lod : lod_from_gradients(sampling, &footprint), sampling->bias);
    footprint.lod =
        operands[SpvImageOperandsBiasShift] ? ADD(lod, operands[SpvImageOperandsBiasShift]) : lod;

    lod = MATH(FClamp, footprint.lod, sampling->min_lod, sampling->max_lod);
    footprint.linear =
        ir_select(m, ir_compare(m, SpvOpFOrdGreaterThan, lod, FLOAT(0)),
                  has_flag(sampling, SAMPLER_MIN_LINEAR), has_flag(sampling, SAMPLER_MAG_LINEAR));
    uint32_t levels = query_count(sampling->o, SpvOpImageQueryLevels);
    uint32_t last = SUB(IR_OP(m, ConvertSToF, m->float_type, levels), FLOAT(1));
    uint32_t level = MATH(FMax, MATH(FMin, lod, last), FLOAT(0));
    footprint.level = ir_select(m, has_flag(sampling, SAMPLER_MIP_LINEAR), level,
                                MATH(Ceil, SUB(level, FLOAT(0.5f))));
    return footprint;
}

static uint32_t level_size(const struct sampling *sampling, uint32_t level)
{
    struct ir_module *m = sampling->m;
    uint32_t ints = ir_vector_type(m, m->int_type, sampling->axes);
    uint32_t shift = ir_splat(m, IR_OP(m, ConvertFToS, m->int_type, level), sampling->axes);
    uint32_t size =
        ir_binary(m, SpvOpShiftRightArithmetic, IR_OP(m, ConvertFToS, ints, sampling->size), shift);
    return MATH(FMax, IR_OP(m, ConvertSToF, ir_type_of(m, sampling->size), size),
                each_axis(sampling, 1));
}

/* The offset is an integer vector, or 0. */
static uint32_t in_texels(const struct sampling *sampling, uint32_t position, uint32_t size,
                          uint32_t offset)
{
    struct ir_module *m = sampling->m;
    uint32_t texel =
        ir_select(m, has_flag(sampling, SAMPLER_IN_TEXELS), position, MUL(position, size));
    if (!offset)
        return texel;
    offset = ir_cast_lanes(m, m->int_type, offset);
    return ADD(texel, IR_OP(m, ConvertSToF, ir_type_of(m, texel), offset));
}

static uint32_t offset_of(const struct operation *o)
{
    return o->operands[SpvImageOperandsConstOffsetShift] | o->operands[SpvImageOperandsOffsetShift];
}

static uint32_t gather(const struct sampling *sampling)
{
    static const float corners[4][2] = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
    struct ir_module *m = sampling->m;
    const struct operation *o = sampling->o;
    uint32_t offsets = o->operands[SpvImageOperandsConstOffsetsShift], lanes[4];
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t texel = in_texels(sampling, sampling->position, sampling->size,
                                   offsets ? ir_extract(m, offsets, i) : offset_of(o));
        texel = MATH(Floor, SUB(texel, each_axis(sampling, 0.5f)));
        if (!offsets)
            texel = ADD(texel, ir_vector(m, IR_WORDS(FLOAT(corners[i][0]), FLOAT(corners[i][1]))));
        lanes[i] = take_tap(sampling, o->object, texel, FLOAT(0), sampling->size);
        if (!sampling->reference)
            lanes[i] = ir_extract(m, lanes[i], (uint32_t)ir_constant_bits(m, o->extra));
    }
    return ir_vector(m, lanes, 4);
}

/* Integers are never filtered. */
static uint32_t nearest(const struct sampling *sampling, const struct footprint *footprint)
{
    struct ir_module *m = sampling->m;
    uint32_t level = MATH(Ceil, SUB(footprint->level, FLOAT(0.5f)));
    uint32_t size = level_size(sampling, level);
    uint32_t texel = in_texels(sampling, sampling->position, size, offset_of(sampling->o));
    return take_tap(sampling, sampling->o->object, MATH(Floor, texel), level, size);
}

/* A tap's number holds, from its lowest bit: a corner if the filter is linear, the upper level if
 * two are blended, and the probe. */
struct taps {
    uint32_t corner_bits, level_bits; /* how many */
    uint32_t first_level, blend;
};

static uint32_t weighted_tap(const struct sampling *sampling, const struct footprint *footprint,
                             const struct taps *taps, uint32_t number)
{
    struct ir_module *m = sampling->m;
    uint32_t past_corner = ir_binary(m, SpvOpShiftRightLogical, number, taps->corner_bits);
    uint32_t upper = ir_binary(m, SpvOpBitwiseAnd, past_corner, taps->level_bits);
    upper = IR_OP(m, ConvertUToF, m->float_type, upper);
    uint32_t level = ADD(taps->first_level, upper), size = level_size(sampling, level);
    uint32_t weight = MATH(FAbs, SUB(ADD(upper, taps->blend), FLOAT(1)));

    uint32_t position = sampling->position;
    if (footprint->probes) {
        uint32_t probe = ir_binary(m, SpvOpShiftRightLogical, past_corner, taps->level_bits);
        probe = ADD(IR_OP(m, ConvertUToF, m->float_type, probe), FLOAT(0.5f));
        probe = SUB(probe, MUL(footprint->probes, FLOAT(0.5f)));
        position = ADD(position, SCALE(footprint->spread, DIV(probe, footprint->probes)));
        weight = DIV(weight, footprint->probes);
    }

    uint32_t exact = in_texels(sampling, position, size, offset_of(sampling->o));
    exact = SUB(exact, ir_or_zero(m, footprint->linear, each_axis(sampling, 0.5f)));
    uint32_t texel = MATH(Floor, exact), one = each_axis(sampling, 1);
    uint32_t corner = test_each_bit(m, ir_or_zero(m, footprint->linear, number), 1, sampling->axes);
    corner = ir_or_zero(m, corner, one);
    uint32_t fraction = ir_or_zero(m, footprint->linear, SUB(exact, texel));
    uint32_t shares = MATH(FAbs, SUB(ADD(corner, fraction), one));
    for (uint32_t axis = 0; axis < sampling->axes; axis++)
        weight = MUL(weight, ir_lanes(m, shares, axis, 1));

    uint32_t object = ir_rederive(m, sampling->o->object, 0, 0);
    uint32_t value = take_tap(sampling, object, ADD(texel, corner), level, size);
    return SCALE(value, weight);
}

/* A loop, so that a shader with hundreds of these has only one fetch for each. */
static uint32_t filter(const struct sampling *sampling, const struct footprint *footprint)
{
    struct ir_module *m = sampling->m;
    struct taps taps = {.first_level = MATH(Floor, footprint->level)};
    taps.blend = SUB(footprint->level, taps.first_level);
    taps.corner_bits = ir_or_zero(m, footprint->linear, ir_uint(m, sampling->axes));
    taps.level_bits =
        ir_or_zero(m, ir_compare(m, SpvOpFOrdGreaterThan, taps.blend, FLOAT(0)), ir_uint(m, 1));
    uint32_t count =
        footprint->probes ? IR_OP(m, ConvertFToU, m->uint_type, footprint->probes) : ir_uint(m, 1);
    count = ir_binary(m, SpvOpShiftLeftLogical, count,
                      ir_binary(m, SpvOpIAdd, taps.corner_bits, taps.level_bits));

    uint32_t type = ir_vector_type(m, m->float_type, sampling->reference ? 1 : 4);
    struct ir_sum_loop loop = ir_begin_sum(m, type, count);
    return ir_end_sum(m, loop, weighted_tap(sampling, footprint, &taps, loop.number));
}

uint32_t sample_in_shader(const struct operation *o)
{
    const struct sampling sampling = begin_sampling(o);
    if (o->op == SpvOpImageGather || o->op == SpvOpImageDrefGather)
        return gather(&sampling);
    const struct footprint footprint = find_footprint(&sampling);
    if (o->op == SpvOpImageQueryLod)
        return ir_vector(sampling.m, IR_WORDS(footprint.level, footprint.lod));
    if (o->use->declaration->kind != KIND_FLOAT)
        return nearest(&sampling, &footprint);
    return filter(&sampling, &footprint);
}

#include "shader/passes/shader_sampler.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/word_arrays.h"

uint32_t float_math(struct ir_module *m, enum GLSLstd450 op, const uint32_t *args, size_t count)
{
    uint32_t words[5] = {m->glsl_set, op};
    for (size_t i = 0; i < count; i++)
        words[2 + i] = args[i];
    return ir_emit(m, SpvOpExtInst, ir_type_of(m, args[0]), words, 2 + count);
}

uint32_t scale_vector(struct ir_module *m, uint32_t vector, uint32_t scalar)
{
    return MUL(vector, ir_splat(m, scalar, ir_width(m, ir_type_of(m, vector))));
}

uint32_t dot_product(struct ir_module *m, uint32_t one, uint32_t other)
{
    return ir_type_of(m, one) == m->float_type ? MUL(one, other)
                                               : IR_OP(m, Dot, m->float_type, one, other);
}

uint32_t has_flag(const struct sampling *sampling, enum sampler_flag flag)
{
    return ir_test_bits(sampling->m, sampling->flags, flag);
}

uint32_t each_axis(const struct sampling *sampling, float value)
{
    return ir_splat(sampling->m, ir_float(sampling->m, value), sampling->axes);
}

/* One of the two uvec4 that a sampler's words fill. */
static uint32_t load_sampler_words(const struct operation *o, uint32_t half)
{
    struct ir_module *m = &o->s->m;
    const struct declaration *words = o->use->sampler_words;
    uint32_t index = ir_add(m, element_of(m, &o->use->applied_sampler), 0 - words->resource.first);
    index = ir_is_constant(m, index) ? ir_uint(m, 2 * (uint32_t)ir_constant_bits(m, index))
                                     : ir_binary(m, SpvOpIAdd, index, index);
    index = ir_add(m, index, first_index(o->s->t, words) / 4 + half);
    return ir_load(m, ir_chain(m, word_array(o->s, WORDS_PARAMS, 1), &index, 1));
}

static void load_sampler(struct sampling *sampling)
{
    struct ir_module *m = sampling->m;
    const struct operation *o = sampling->o;
    uint32_t words = load_sampler_words(o, 0);
    uint32_t floats = ir_cast_lanes(m, m->float_type, words);
    sampling->flags = ir_extract(m, words, SAMPLER_WORD_FLAGS);
    sampling->bias = ir_extract(m, floats, SAMPLER_WORD_BIAS);
    sampling->min_lod = ir_extract(m, floats, SAMPLER_WORD_MIN_LOD);
    sampling->max_lod = ir_extract(m, floats, SAMPLER_WORD_MAX_LOD);
    uint32_t scalar = kind_type(m, o->use->declaration->kind);
    sampling->border = as_view_shows(o, ir_cast_lanes(m, scalar, load_sampler_words(o, 1)));
}

static uint32_t on_face(const struct sampling *sampling, uint32_t vector)
{
    struct ir_module *m = sampling->m;
    return ir_vector(m, IR_WORDS(dot_product(m, vector, sampling->face.tangents[0]),
                                 dot_product(m, vector, sampling->face.tangents[1])));
}

/* Vulkan's table of faces. A tie goes to z, and then to y. */
static void choose_face(struct sampling *sampling, uint32_t direction)
{
    struct ir_module *m = sampling->m;
    uint32_t length[3], sign[3], zero = FLOAT(0), one = FLOAT(1), minus_one = FLOAT(-1);
    ir_to_words(m, MATH(FAbs, direction), length);
    ir_to_words(m, MATH(FSign, direction), sign);
    const uint32_t frames[3][3][3] = {
        {{sign[0], zero, zero}, {zero, zero, SUB(zero, sign[0])}, {zero, minus_one, zero}},
        {{zero, sign[1], zero}, {one, zero, zero}, {zero, zero, sign[1]}},
        {{zero, zero, sign[2]}, {sign[2], zero, zero}, {zero, minus_one, zero}},
    };
    uint32_t major = MATH(FMax, length[0], MATH(FMax, length[1], length[2]));
    uint32_t is_y = ir_compare(m, SpvOpFOrdEqual, length[1], major);
    uint32_t is_z = ir_compare(m, SpvOpFOrdEqual, length[2], major);
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t chosen =
            ir_select(m, is_y, ir_vector(m, frames[1][i], 3), ir_vector(m, frames[0][i], 3));
        *(i ? &sampling->face.tangents[i - 1] : &sampling->face.normal) =
            ir_select(m, is_z, ir_vector(m, frames[2][i], 3), chosen);
    }
    sampling->face.major = major;
    sampling->face.direction = DIV(direction, ir_splat(m, major, 3));
    uint32_t half = each_axis(sampling, 0.5f);
    sampling->position = ADD(MUL(on_face(sampling, sampling->face.direction), half), half);
}

uint32_t position_gradient(const struct sampling *sampling, uint32_t gradient)
{
    struct ir_module *m = sampling->m;
    if (!sampling->face.major)
        return gradient;
    uint32_t outward = dot_product(m, gradient, sampling->face.normal);
    uint32_t along = on_face(sampling, SUB(gradient, SCALE(sampling->face.direction, outward)));
    return SCALE(along, DIV(FLOAT(0.5f), sampling->face.major));
}

static bool compares(SpvOp op)
{
    return op == SpvOpImageSampleDrefImplicitLod || op == SpvOpImageSampleDrefExplicitLod ||
           op == SpvOpImageSampleProjDrefImplicitLod || op == SpvOpImageSampleProjDrefExplicitLod ||
           op == SpvOpImageDrefGather;
}

struct sampling begin_sampling(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    const bool cube = o->dim->spirv == SpvDimCube;
    struct sampling sampling = {.o = o, .m = m, .axes = o->dim->size_width - o->dim->arrayed};
    const uint32_t width = sampling.axes + cube;
    load_sampler(&sampling);

    uint32_t size = query_size(o, 0);
    size = IR_OP(m, ConvertSToF, ir_vector_type(m, m->float_type, o->dim->size_width), size);
    sampling.size = ir_lanes(m, size, 0, sampling.axes);
    sampling.position = ir_lanes(m, o->coordinate, 0, width);
    sampling.reference = compares(o->op) ? o->extra : 0;
    if (o->op >= SpvOpImageSampleProjImplicitLod && o->op <= SpvOpImageSampleProjDrefExplicitLod) {
        uint32_t divisor = ir_extract(m, o->coordinate, width);
        sampling.position = DIV(sampling.position, ir_splat(m, divisor, width));
        sampling.reference = sampling.reference ? DIV(sampling.reference, divisor) : 0;
    }
    if (sampling.reference) {
        uint32_t is_unorm = ir_test_bits(m, load_image_param(o->s, o->use), PARAM_UNORM);
        sampling.reference = ir_select(
            m, is_unorm, MATH(FClamp, sampling.reference, FLOAT(0), FLOAT(1)), sampling.reference);
    }
    if (o->dim->arrayed && o->op != SpvOpImageQueryLod)
        sampling.layer = MATH(FClamp, MATH(RoundEven, ir_extract(m, o->coordinate, width)),
                              FLOAT(0), SUB(ir_extract(m, size, sampling.axes), FLOAT(1)));
    if (cube)
        choose_face(&sampling, sampling.position);
    return sampling;
}

static uint32_t with_layer(const struct sampling *sampling, uint32_t coordinate)
{
    struct ir_module *m = sampling->m;
    uint32_t type = ir_vector_type(m, m->float_type, ir_width(m, ir_type_of(m, coordinate)) + 1);
    return sampling->layer ? IR_OP(m, CompositeConstruct, type, coordinate, sampling->layer)
                           : coordinate;
}

static uint32_t texel_type(const struct sampling *sampling)
{
    return ir_type_of(sampling->m, sampling->border);
}

/* The direction through a texel past the face's edge meets the first texel of the next face. */
static uint32_t tap_cube(const struct sampling *sampling, uint32_t object, uint32_t texel,
                         uint32_t level, uint32_t size)
{
    struct ir_module *m = sampling->m;
    uint32_t one = each_axis(sampling, 1), direction = sampling->face.normal;
    uint32_t across = SUB(DIV(ADD(ADD(texel, texel), one), size), one);
    for (uint32_t i = 0; i < 2; i++)
        direction = ADD(direction, SCALE(sampling->face.tangents[i], ir_extract(m, across, i)));
    return IR_OP(m, ImageSampleExplicitLod, texel_type(sampling), object,
                 with_layer(sampling, direction), SpvImageOperandsLodMask, level);
}

/* Every address mode but the clamp, which follows each of them. */
static uint32_t wrap(const struct sampling *sampling, uint32_t texel, uint32_t size)
{
    struct ir_module *m = sampling->m;
    uint32_t mirrors = test_each_bit(m, sampling->flags, SAMPLER_MIRRORS, sampling->axes);
    uint32_t repeats = test_each_bit(m, sampling->flags, SAMPLER_REPEATS, sampling->axes);
    uint32_t twice = ADD(size, size), period = ir_select(m, mirrors, twice, size);
    /* From the texel's centre, so that a division that rounds still finds the right period. */
    uint32_t periods = MATH(Floor, DIV(ADD(texel, each_axis(sampling, 0.5f)), period));
    uint32_t within = SUB(texel, MUL(periods, period));
    uint32_t minus_one = each_axis(sampling, -1);
    uint32_t repeated = MATH(FMin, within, SUB(ADD(twice, minus_one), within));
    uint32_t once = ir_select(m, mirrors, MATH(FMax, texel, SUB(minus_one, texel)), texel);
    return ir_select(m, repeats, repeated, once);
}

static uint32_t tap_flat(const struct sampling *sampling, uint32_t object, uint32_t texel,
                         uint32_t level, uint32_t size)
{
    struct ir_module *m = sampling->m;
    uint32_t wrapped = wrap(sampling, texel, size);
    uint32_t clamped =
        MATH(FClamp, wrapped, each_axis(sampling, 0), SUB(size, each_axis(sampling, 1)));
    uint32_t borders = test_each_bit(m, sampling->flags, SAMPLER_HAS_BORDER, sampling->axes);
    uint32_t beyond = ir_or_zero(m, borders, SUB(wrapped, clamped));
    uint32_t outside =
        ir_compare(m, SpvOpFOrdGreaterThan, dot_product(m, beyond, beyond), FLOAT(0));

    uint32_t type = ir_vector_type(m, m->int_type, sampling->o->dim->size_width);
    uint32_t fetched = IR_OP(m, ImageFetch, texel_type(sampling), image_of(m, object),
                             IR_OP(m, ConvertFToS, type, with_layer(sampling, clamped)),
                             SpvImageOperandsLodMask, IR_OP(m, ConvertFToS, m->int_type, level));
    return ir_select(m, outside, sampling->border, fetched);
}

uint32_t take_tap(const struct sampling *sampling, uint32_t object, uint32_t texel, uint32_t level,
                  uint32_t size)
{
    struct ir_module *m = sampling->m;
    uint32_t value = sampling->face.major ? tap_cube(sampling, object, texel, level, size)
                                          : tap_flat(sampling, object, texel, level, size);
    if (!sampling->reference)
        return value;

    uint32_t depth = ir_extract(m, value, 0);
    uint32_t is_equal = ir_compare(m, SpvOpFOrdEqual, sampling->reference, depth);
    uint32_t is_less = ir_compare(m, SpvOpFOrdLessThan, sampling->reference, depth);
    uint32_t outcome = ir_select(m, is_equal, ir_uint(m, SAMPLER_PASSES_EQUAL),
                                 ir_uint(m, SAMPLER_PASSES_GREATER));
    outcome = ir_select(m, is_less, ir_uint(m, SAMPLER_PASSES_LESS), outcome);
    uint32_t passed = ir_binary(m, SpvOpBitwiseAnd, outcome, sampling->flags);
    return ir_or_zero(m, ir_compare(m, SpvOpINotEqual, passed, ir_uint(m, 0)), FLOAT(1));
}

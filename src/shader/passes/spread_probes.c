#include "shader/passes/spread_probes.h"
#include "shader/passes/rare_code.h"
#include "shader/passes/shader_sampler.h"

static bool projects(SpvOp op)
{
    return op == SpvOpImageSampleProjImplicitLod || op == SpvOpImageSampleProjExplicitLod;
}

bool may_spread_probes(const struct operation *o)
{
    return QUIRK(o->s->t->request->limits, samplers_drop_anisotropy) &&
           (o->dim->spirv == SpvDim2D || o->dim->spirv == SpvDimCube) &&
           o->use->declaration->kind == KIND_FLOAT && !o->operands[SpvImageOperandsLodShift] &&
           (o->op == SpvOpImageSampleImplicitLod || o->op == SpvOpImageSampleExplicitLod ||
            projects(o->op));
}

struct probes {
    uint32_t center;   /* the coordinate without its layer */
    uint32_t spread;   /* the longer gradient */
    uint32_t gradient; /* of one probe */
    uint32_t count;    /* a float */
};

/* On a cube, only what goes across the direction moves the sample. */
static uint32_t length_in_texels(const struct operation *o, uint32_t center, uint32_t gradient)
{
    struct ir_module *m = &o->s->m;
    uint32_t size = ir_lanes(m, query_size(o, 0), 0, 2);
    size = IR_OP(m, ConvertSToF, ir_vector_type(m, m->float_type, 2), size);
    if (o->dim->spirv != SpvDimCube)
        return IR_GLSL(m, Length, m->float_type, MUL(gradient, size));
    uint32_t across = IR_GLSL(m, Length, m->float_type, MATH(Cross, gradient, center));
    return DIV(MUL(across, ir_extract(m, size, 0)), MUL(dot_product(m, center, center), FLOAT(2)));
}

static struct probes place_probes(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t width = o->dim->spirv == SpvDimCube ? 3 : 2;
    struct probes probes = {.center = ir_lanes(m, o->coordinate, 0, width)};
    if (projects(o->op))
        probes.center = DIV(probes.center, ir_splat(m, ir_extract(m, o->coordinate, 2), 2));

    uint32_t gradients[2] = {o->operands[SpvImageOperandsGradShift], o->gradient_y}, lengths[2];
    for (uint32_t i = 0; i < 2; i++) {
        if (!gradients[i])
            gradients[i] =
                ir_emit(m, SpvOpDPdx + i, ir_type_of(m, probes.center), &probes.center, 1);
        lengths[i] = length_in_texels(o, probes.center, gradients[i]);
    }
    probes.spread = ir_select(m, ir_compare(m, SpvOpFOrdGreaterThan, lengths[0], lengths[1]),
                              gradients[0], gradients[1]);

    /* Probes that lay closer than a texel would add nothing. */
    uint32_t shortest = MATH(FMax, MATH(FMin, lengths[0], lengths[1]), FLOAT(1));
    uint32_t most = ir_add(m, load_rare_param(o, PARAM_PROBES_MASK), 1);
    uint32_t ratio = MATH(FClamp, DIV(MATH(FMax, lengths[0], lengths[1]), shortest), FLOAT(1),
                          IR_OP(m, ConvertUToF, m->float_type, most));
    /* The margin keeps a footprint that is round, but for rounding, at one probe. */
    probes.count = MATH(Ceil, SUB(ratio, FLOAT(0x1p-6f)));
    uint32_t bias = o->operands[SpvImageOperandsBiasShift];
    probes.gradient = SCALE(probes.spread, DIV(bias ? MATH(Exp2, bias) : FLOAT(1), ratio));
    return probes;
}

static uint32_t take_probe(const struct operation *o, const struct probes *probes, uint32_t number)
{
    struct ir_module *m = &o->s->m;
    uint32_t along = SUB(DIV(ADD(number, FLOAT(0.5f)), probes->count), FLOAT(0.5f));
    struct operation probe = *o;
    probe.op = SpvOpImageSampleExplicitLod;
    probe.coordinate = ADD(probes->center, SCALE(probes->spread, along));
    if (o->dim->arrayed) {
        uint32_t width = ir_width(m, ir_type_of(m, probes->center));
        probe.coordinate = IR_OP(m, CompositeConstruct, ir_vector_type(m, m->float_type, width + 1),
                                 probe.coordinate, ir_extract(m, o->coordinate, width));
    }
    probe.operands[SpvImageOperandsBiasShift] = 0;
    probe.operands[SpvImageOperandsGradShift] = probe.gradient_y = probes->gradient;
    return read_texel(&probe, ir_rederive(m, o->object, 0, 0));
}

uint32_t spread_probes(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    const struct probes probes = place_probes(o);
    struct ir_sum_loop loop = ir_begin_sum(m, ir_vector_type(m, m->float_type, 4),
                                           IR_OP(m, ConvertFToU, m->uint_type, probes.count));
    uint32_t probe = take_probe(o, &probes, IR_OP(m, ConvertUToF, m->float_type, loop.number));
    uint32_t sum = ir_end_sum(m, loop, probe);
    return SCALE(sum, DIV(FLOAT(1), probes.count));
}

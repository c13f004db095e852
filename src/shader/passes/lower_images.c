#include "shader/passes/lower_images.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/collect_resources.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/decode_texels.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/lower_shadow_levels.h"
#include "shader/passes/retype_atomics.h"

#define CUBE_FACES 6
#define OPERAND_BITS (SpvImageOperandsSampleShift + 1)

const struct dim_info dim_infos[DIM_COUNT] = {
    [DIM_1D] = {SpvDim1D, 1, 1, false, false},
    [DIM_2D] = {SpvDim2D, 2, 2, false, false},
    [DIM_3D] = {SpvDim3D, 3, 3, false, false},
    [DIM_CUBE] = {SpvDimCube, 3, 2, false, false},
    [DIM_1D_ARRAY] = {SpvDim1D, 2, 2, true, false},
    [DIM_2D_ARRAY] = {SpvDim2D, 3, 3, true, false},
    [DIM_CUBE_ARRAY] = {SpvDimCube, 3, 3, true, false},
    [DIM_2D_MULTISAMPLE] = {SpvDim2D, 2, 2, false, true},
    [DIM_2D_MULTISAMPLE_ARRAY] = {SpvDim2D, 3, 3, true, true},
    [DIM_BUFFER] = {SpvDimBuffer, 1, 1, false, false},
};

/* An image instruction, taken apart. */
struct operation {
    struct stage *s;
    const struct use *use;
    const struct dim_info *dim;
    SpvOp op;
    uint32_t type;
    uint32_t object; /* the GLSL sampler or image */
    uint32_t coordinate;
    uint32_t extra;                  /* a depth, a component or a texel */
    uint32_t operands[OPERAND_BITS]; /* by the bit in the mask */
    uint32_t gradient_y;
};

uint32_t image_operand_mask(const struct ir_instr *operation)
{
    uint32_t index = ir_required_operands(operation->op);
    return index < operation->count ? operation->args[index] : 0;
}

static void unpack(struct ir_module *m, const struct ir_instr *instr, struct operation *o)
{
    uint32_t required = ir_required_operands(instr->op);
    o->op = instr->op;
    o->type = instr->type;
    o->coordinate = required > 1 ? instr->args[1] : 0;
    o->extra = required > 2 ? instr->args[2] : 0;

    uint32_t next = required + 1;
    FOR_EACH_BIT (bit, image_operand_mask(instr) & bit_range(0, OPERAND_BITS)) {
        o->operands[bit] = ir_arg(m, instr, next++);
        if (bit == SpvImageOperandsGradShift)
            o->gradient_y = ir_arg(m, instr, next++);
    }
}

static uint32_t emit(const struct operation *o, uint32_t type, uint32_t object)
{
    uint32_t args[5 + OPERAND_BITS] = {object, o->coordinate, o->extra};
    uint32_t required = ir_required_operands(o->op), count = required + 1;
    uint32_t mask = 0;
    for (uint32_t bit = 0; bit < OPERAND_BITS; bit++) {
        if (!o->operands[bit])
            continue;
        mask |= BIT(bit);
        args[count++] = o->operands[bit];
        if (bit == SpvImageOperandsGradShift)
            args[count++] = o->gradient_y;
    }
    args[required] = mask;
    return ir_emit(&o->s->m, o->op, type, args, mask ? count : required);
}

static bool has_levels(const struct operation *o)
{
    return !is_storage_image(o->use->declaration) && !o->dim->multisampled &&
           o->dim->spirv != SpvDimBuffer;
}

static uint32_t query_size(const struct operation *o, uint32_t level)
{
    struct ir_module *m = &o->s->m;
    uint32_t type = ir_vector_type(m, m->int_type, o->dim->size_width);
    level = level && has_levels(o) ? ir_bitcast(m, m->int_type, level) : 0;
    if (is_handle(o->use->declaration))
        return query_handle(o->s, o->use, SpvOpImageQuerySize, level);
    if (!has_levels(o))
        return IR_OP(m, ImageQuerySize, type, image_of(m, o->object));
    return IR_OP(m, ImageQuerySizeLod, type, image_of(m, o->object), level ? level : ir_int(m, 0));
}

/* The levels or the samples. */
static uint32_t query_count(const struct operation *o, SpvOp query)
{
    struct ir_module *m = &o->s->m;
    if (is_handle(o->use->declaration))
        return query_handle(o->s, o->use, query, 0);
    if (query == SpvOpImageQuerySamples)
        o->s->required_extensions |= BIT(GLSL_IMAGE_SAMPLES);
    return ir_emit(m, query, m->int_type, IR_WORDS(image_of(m, o->object)));
}

static uint32_t lower_size_query(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t size = query_size(o, o->coordinate);
    if (o->use->declaration->cube_as_array) {
        uint32_t cubes = ir_binary(m, SpvOpSDiv, ir_extract(m, size, 2), ir_int(m, CUBE_FACES));
        size = IR_OP(m, CompositeInsert, ir_type_of(m, size), cubes, size, 2);
    }
    return size;
}

static uint32_t read_texel(const struct operation *o, uint32_t object)
{
    struct ir_module *m = &o->s->m;
    const struct declaration *declaration = o->use->declaration;
    uint32_t type = ir_vector_type(m, kind_type(m, declaration->kind), 4);
    if (!poses_as_float(o->s, declaration))
        return emit(o, type, object);
    return ir_bitcast(m, type, emit(o, ir_vector_type(m, m->float_type, 4), object));
}

static uint32_t integer_coordinate(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    return ir_cast_lanes(m, m->int_type, ir_lanes(m, o->coordinate, 0, o->dim->texel_width));
}

static uint32_t attachment_coordinate(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t position = ir_lanes(m, load_builtin(s, SpvBuiltInFragCoord, 0), 0, 2);
    uint32_t pixel = IR_OP(m, ConvertFToS, ir_vector_type(m, m->int_type, 2), position);
    SpvBuiltIn builtin = s->t->request->options.multiview ? SpvBuiltInViewIndex : SpvBuiltInLayer;
    uint32_t layer = ir_bitcast(m, m->int_type, load_builtin(s, builtin, 0));
    return IR_OP(m, CompositeConstruct, ir_vector_type(m, m->int_type, 3), pixel, layer);
}

/* Unsigned, so that it catches negative values too. */
static uint32_t is_below(struct ir_module *m, uint32_t value, uint32_t limit)
{
    uint32_t below = ir_compare(m, SpvOpULessThan, value, limit);
    return ir_type_of(m, below) == m->bool_type ? below : IR_OP(m, All, m->bool_type, below);
}

/* Moves a fetch from outside the image to its first texel, and tells whether it was inside. */
static uint32_t bound_fetch(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t *level = &o->operands[SpvImageOperandsLodShift];
    uint32_t *sample = &o->operands[SpvImageOperandsSampleShift];
    for (uint32_t bit = SpvImageOperandsConstOffsetShift; bit <= SpvImageOperandsOffsetShift;
         bit++) {
        if (!o->operands[bit])
            continue;
        uint32_t offset = ir_cast_lanes(m, m->int_type, o->operands[bit]);
        if (o->dim->arrayed)
            offset =
                IR_OP(m, CompositeConstruct, ir_type_of(m, o->coordinate), offset, ir_int(m, 0));
        o->coordinate = ir_binary(m, SpvOpIAdd, o->coordinate, offset);
        o->operands[bit] = 0;
    }

    uint32_t inside = 0;
    if (*level) {
        inside = is_below(m, *level, query_count(o, SpvOpImageQueryLevels));
        *level = ir_or_zero(m, inside, *level);
    } else if (*sample && glsl_allows(o->s->t, GLSL_IMAGE_SAMPLES)) {
        inside = is_below(m, *sample, query_count(o, SpvOpImageQuerySamples));
        *sample = ir_or_zero(m, inside, *sample);
    }
    inside = ir_both(m, inside, is_below(m, o->coordinate, query_size(o, *level)));
    o->coordinate = ir_or_zero(m, inside, o->coordinate);
    return inside;
}

/* Unlike its image loads, GL's fetches are undefined outside the image. */
static uint32_t lower_fetch(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    const struct shader_options *options = &o->s->t->request->options;
    enum slot_source source = o->use->declaration->source;
    o->op = SpvOpImageFetch;
    o->coordinate =
        source == SOURCE_INPUT_ATTACHMENT ? attachment_coordinate(o->s) : integer_coordinate(o);

    bool robust = source == SOURCE_BUFFER_VIEW
                      ? options->robust_buffers
                      : source == SOURCE_IMAGE_VIEW && options->robust_images;
    uint32_t inside = robust ? bound_fetch(o) : 0;
    uint32_t texel = read_texel(o, image_of(m, o->object));
    if (source == SOURCE_BUFFER_VIEW)
        texel = decode_texel(m, texel, load_image_param(o->s, o->use));
    return ir_or_zero(m, inside, texel);
}

/* GL has no such sampler state. Vulkan allows it only for these few operations. */
static bool may_be_unnormalized(const struct operation *o)
{
    enum slot_dim dim = o->use->declaration->dim;
    return (o->op == SpvOpImageSampleExplicitLod || o->op == SpvOpImageGather) &&
           (dim == DIM_1D || dim == DIM_2D) && !o->operands[SpvImageOperandsConstOffsetShift] &&
           !o->operands[SpvImageOperandsOffsetShift] &&
           !o->operands[SpvImageOperandsConstOffsetsShift];
}

static void normalize_coordinate(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t coordinate = ir_lanes(m, o->coordinate, 0, o->dim->size_width);
    uint32_t size = IR_OP(m, ConvertSToF, ir_type_of(m, coordinate), query_size(o, 0));
    uint32_t in_texels = ir_test_bits(m, load_image_param(o->s, o->use), PARAM_UNNORMALIZED);
    o->coordinate = ir_select(m, in_texels, ir_binary(m, SpvOpFDiv, coordinate, size), coordinate);
}

static void use_gradients(struct operation *o, const uint32_t gradients[2])
{
    o->op = SpvOpImageSampleDrefExplicitLod;
    o->operands[SpvImageOperandsLodShift] = o->operands[SpvImageOperandsBiasShift] = 0;
    o->operands[SpvImageOperandsGradShift] = gradients[0];
    o->gradient_y = gradients[1];
}

/* Core GLSL has only texture() here. See shadow_level_overload for the way round SPIRV-Cross. */
static void adapt_cube_array_shadow(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t level = o->operands[SpvImageOperandsLodShift];
    if (o->gradient_y)
        ir_fail(m, "GLSL cannot compare a cube array with explicit gradients");
    if (level == ir_float(m, 0) && !glsl_allows(o->s->t, GLSL_SHADOW_LOD)) {
        o->op = SpvOpImageSampleDrefImplicitLod;
        o->operands[SpvImageOperandsLodShift] = 0;
        return;
    }

    if (level || o->operands[SpvImageOperandsBiasShift])
        o->s->required_extensions |= BIT(GLSL_SHADOW_LOD);
    if (level)
        use_gradients(o, (const uint32_t[]){level, level});
}

/* Core GLSL takes only gradients, where SPIR-V has a level, a bias or an offset too. */
static void adapt_shadow(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    enum slot_dim dim = o->use->declaration->dim;
    uint32_t level = o->operands[SpvImageOperandsLodShift];
    uint32_t bias = o->operands[SpvImageOperandsBiasShift];
    uint32_t gradients[2];
    if (dim == DIM_CUBE_ARRAY) {
        adapt_cube_array_shadow(o);
    } else if (dim == DIM_1D && o->op <= SpvOpImageSampleDrefExplicitLod) {
        /* SPIRV-Cross 1.3.239 builds this coordinate right only for a projection. */
        o->op += SpvOpImageSampleProjDrefImplicitLod - SpvOpImageSampleDrefImplicitLod;
        o->coordinate = ir_vector(m, IR_WORDS(ir_lanes(m, o->coordinate, 0, 1), ir_float(m, 1)));
    } else if (level && (dim == DIM_2D_ARRAY || dim == DIM_CUBE)) {
        uint32_t cube_coordinate = dim == DIM_CUBE ? o->coordinate : 0;
        gradients_for_level(m, level, query_size(o, 0), cube_coordinate, gradients);
        use_gradients(o, gradients);
    } else if (dim == DIM_2D_ARRAY && o->op == SpvOpImageSampleDrefImplicitLod &&
               (bias || o->operands[SpvImageOperandsConstOffsetShift])) {
        gradients_for_bias(m, bias, o->coordinate, gradients);
        use_gradients(o, gradients);
    }
}

static uint32_t lower_sample(struct operation *o)
{
    if (o->use->needs.shadow == SHADOW_YES) {
        if (o->op != SpvOpImageDrefGather)
            adapt_shadow(o);
        return emit(o, o->type, o->object);
    }
    if (may_be_unnormalized(o))
        normalize_coordinate(o);
    return read_texel(o, o->object);
}

static void lower_write(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    o->coordinate = integer_coordinate(o);
    o->extra = ir_cast_lanes(m, kind_type(m, o->use->declaration->kind), o->extra);
    emit(o, 0, o->object);
}

/* SPIRV-Cross drops the sample of an atomic, so it joins the coordinate in a SAMPLE_STRUCT. Taking
 * parameters keeps that struct's constructor inside the call. */
static uint32_t atomic_on_sample(struct operation *o, uint32_t type, uint32_t pointer)
{
    struct ir_module *m = &o->s->m;
    uint32_t coordinate = integer_coordinate(o);
    uint32_t sample = ir_bitcast(m, m->int_type, o->extra);
    uint32_t members[] = {ir_type_of(m, coordinate), m->int_type};
    uint32_t pair = ir_intern(m, SpvOpTypeStruct, 0, members, 2);
    m->ids[pair].name = SAMPLE_STRUCT;

    struct ir_closure closure = ir_begin_closure(m, o->use->instr->type);
    pointer = ir_rederive(m, pointer, 0, 0);
    coordinate = IR_OP(m, CompositeConstruct, pair, coordinate, sample);
    uint32_t texel = IR_OP(m, ImageTexelPointer, type, pointer, coordinate, sample);
    ir_return(m, emit_atomic(m, o->use->instr, texel));
    return ir_end_closure(m, closure);
}

static uint32_t lower_atomic(struct operation *o, uint32_t pointer)
{
    struct ir_module *m = &o->s->m;
    uint32_t scalar = kind_type(m, o->use->declaration->kind);
    uint32_t type = ir_pointer_type(m, SpvStorageClassImage, scalar);
    if (o->dim->multisampled)
        return atomic_on_sample(o, type, pointer);
    uint32_t texel =
        IR_OP(m, ImageTexelPointer, type, pointer, integer_coordinate(o), ir_int(m, 0));
    return emit_atomic(m, o->use->instr, texel);
}

static uint32_t lower_operation(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t pointer = opaque_pointer(o->s, o->use);
    o->object = ir_load(m, pointer);
    switch (o->op) {
    case SpvOpImageTexelPointer:
        return lower_atomic(o, pointer);
    case SpvOpImageWrite:
        lower_write(o);
        return 0;
    case SpvOpImageRead:
        if (!is_storage_image(o->use->declaration))
            return lower_fetch(o);
        o->coordinate = integer_coordinate(o);
        return read_texel(o, o->object);
    case SpvOpImageFetch:
        return lower_fetch(o);
    case SpvOpImageQuerySize:
    case SpvOpImageQuerySizeLod:
        return lower_size_query(o);
    case SpvOpImageQuerySamples:
    case SpvOpImageQueryLevels:
        return query_count(o, o->op);
    case SpvOpImageQueryLod:
        return emit(o, o->type, o->object);
    default:
        return lower_sample(o);
    }
}

/* Gives the result in the instruction's own type. */
static uint32_t lower(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    struct operation o = {.s = s, .use = use, .dim = &dim_infos[use->declaration->dim]};
    unpack(m, image_operation(m, use->instr), &o);
    uint32_t result = lower_operation(&o);
    uint32_t type = use->instr->type;
    return type ? ir_bitcast(m, type, ir_lanes(m, result, 0, ir_width(m, type))) : 0;
}

/* Replay binds something for a null descriptor too, so only writes need a branch. */
static uint32_t lower_unless_null(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    if (!s->t->request->options.null_descriptors ||
        use->declaration->source == SOURCE_INPUT_ATTACHMENT)
        return lower(s, use);

    uint32_t present = ir_test_bits(m, load_image_param(s, use), PARAM_PRESENT);
    if (!use->needs.written)
        return ir_or_zero(m, present, lower(s, use));

    struct ir_closure closure = ir_begin_closure(m, use->instr->type);
    uint32_t merge = ir_begin_if(m, present);
    ir_return(m, lower(s, use));
    ir_end_if(m, merge);
    return ir_end_closure(m, closure);
}

/* Swaps the index for the first active invocation's, and tells whether they were the same. */
static uint32_t follow_first_invocation(struct ir_module *m, struct reference *reference)
{
    if (!reference->nonuniform)
        return 0;
    uint32_t own = element_of(m, reference);
    reference->index = IR_OP(m, SubgroupFirstInvocationKHR, m->uint_type, own);
    return ir_compare(m, SpvOpIEqual, own, reference->index);
}

/* A handle must be the same in all active invocations, so those with equal indices take turns. */
static uint32_t lower_in_turns(struct stage *s, struct use use)
{
    struct ir_module *m = &s->m;
    struct ir_closure closure = ir_begin_closure(m, use.instr->type);
    struct ir_loop loop = ir_begin_loop(m);
    uint32_t has_turn = follow_first_invocation(m, &use.resource);
    has_turn = ir_both(m, has_turn, follow_first_invocation(m, &use.sampler));
    uint32_t merge = ir_begin_if(m, has_turn);
    ir_return(m, lower_unless_null(s, &use));
    ir_end_if(m, merge);
    ir_end_loop(m, loop);
    return ir_end_closure(m, closure);
}

void lower_image_use(struct stage *s, const struct use *use)
{
    uint32_t result = use->needs.nonuniform ? lower_in_turns(s, *use) : lower_unless_null(s, use);
    ir_replace(&s->m, use->instr, result);
}

#include "shader/passes/lower_images.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/lower_fetches.h"
#include "shader/passes/lower_shadow_levels.h"
#include "shader/passes/rare_code.h"
#include "shader/passes/retype_atomics.h"
#include "shader/passes/sample_in_shader.h"
#include "shader/passes/spread_probes.h"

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

/* GL has no such sampler state. Vulkan allows it only for these few operations. */
static bool may_be_unnormalized(const struct operation *o)
{
    enum slot_dim dim = o->use->declaration->dim;
    return (o->op == SpvOpImageSampleExplicitLod || o->op == SpvOpImageGather) &&
           (dim == DIM_1D || dim == DIM_2D) && !o->operands[SpvImageOperandsConstOffsetShift] &&
           !o->operands[SpvImageOperandsOffsetShift] &&
           !o->operands[SpvImageOperandsConstOffsetsShift];
}

/* The division rounds, which could take a coordinate on a texel's edge into its neighbour. So where
 * only the choice of texels counts, the coordinate first moves away from every such edge. */
static void normalize_coordinate(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t width = o->dim->size_width, coordinate = ir_lanes(m, o->coordinate, 0, width);
    uint32_t type = ir_type_of(m, coordinate), half = ir_splat(m, ir_float(m, 0.5f), width);
    uint32_t param = load_image_param(o->s, o->use), moved;
    if (o->op == SpvOpImageGather) {
        moved = IR_GLSL(m, Floor, type, ir_binary(m, SpvOpFAdd, coordinate, half));
    } else {
        moved = ir_binary(m, SpvOpFAdd, IR_GLSL(m, Floor, type, coordinate), half);
        moved = ir_select(m, ir_test_bits(m, param, PARAM_NEAREST), moved, coordinate);
    }
    moved = ir_binary(m, SpvOpFDiv, moved, IR_OP(m, ConvertSToF, type, query_size(o, 0)));
    o->coordinate = ir_select(m, test_rare_param(o, PARAM_UNNORMALIZED), moved, coordinate);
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

/* A gather reads the first level, so its size turns texels into coordinates. */
static void move_offset_into_coordinate(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t *offset = &o->operands[SpvImageOperandsOffsetShift];
    uint32_t vec2 = ir_vector_type(m, m->float_type, 2);
    uint32_t texels = IR_OP(m, ConvertSToF, vec2, ir_cast_lanes(m, m->int_type, *offset));
    uint32_t size = IR_OP(m, ConvertSToF, vec2, ir_lanes(m, query_size(o, 0), 0, 2));
    uint32_t step = ir_binary(m, SpvOpFDiv, texels, size);
    uint32_t moved = ir_binary(m, SpvOpFAdd, ir_lanes(m, o->coordinate, 0, 2), step);
    o->coordinate = o->dim->arrayed
                        ? IR_OP(m, CompositeConstruct, ir_vector_type(m, m->float_type, 3), moved,
                                ir_extract(m, o->coordinate, 2))
                        : moved;
    *offset = 0;
}

static bool has_fatal_offset(const struct operation *o)
{
    uint32_t offset = o->operands[SpvImageOperandsOffsetShift];
    return (o->op == SpvOpImageGather || o->op == SpvOpImageDrefGather) && offset &&
           !ir_is_constant(&o->s->m, offset) &&
           QUIRK(o->s->t->request->limits, gather_offsets_must_be_constant);
}

static uint32_t sample_natively(struct operation *o)
{
    if (o->op == SpvOpImageQueryLod)
        return emit_operation(o, o->type, o->object);
    if (may_be_unnormalized(o))
        normalize_coordinate(o);
    if (has_fatal_offset(o))
        move_offset_into_coordinate(o);
    if (o->use->needs.shadow == SHADOW_YES) {
        if (o->op != SpvOpImageDrefGather)
            adapt_shadow(o);
        return emit_operation(o, o->type, o->object);
    }
    return read_texel(o, o->object);
}

/* Takes the other way where the descriptor's parameter has one of these bits. */
static uint32_t sample_either_way(struct operation *o, uint32_t mask,
                                  uint32_t (*rare_way)(const struct operation *o))
{
    struct ir_module *m = &o->s->m;
    uint32_t scalar = kind_type(m, o->use->declaration->kind);
    uint32_t type = o->op == SpvOpImageQueryLod ? o->type : ir_vector_type(m, scalar, 4);
    uint32_t is_rare = test_rare_param(o, mask), object = o->object;
    struct ir_closure closure = ir_begin_closure(m, type);
    uint32_t merge = ir_begin_if(m, is_rare);
    o->object = ir_rederive(m, object, 0, 0);
    ir_return(m, rare_way(o));
    ir_end_if(m, merge);
    o->object = ir_rederive(m, object, 0, 0);
    ir_return(m, sample_natively(o));
    return ir_end_closure(m, closure);
}

static uint32_t lower_sample(struct operation *o)
{
    if (o->use->sampler_words)
        return sample_either_way(o, PARAM_PADDING_MASK, sample_in_shader);
    if (may_spread_probes(o))
        return sample_either_way(o, PARAM_PROBES_MASK, spread_probes);
    return sample_natively(o);
}

static void lower_write(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    o->coordinate = integer_coordinate(o);
    o->extra = ir_cast_lanes(m, kind_type(m, o->use->declaration->kind), o->extra);
    emit_operation(o, 0, o->object);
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
    if (o->use->needs.self_filtered)
        return sample_in_shader(o);
    switch (o->op) {
    case SpvOpImageTexelPointer:
        return lower_atomic(o, pointer);
    case SpvOpImageWrite:
        lower_write(o);
        return 0;
    case SpvOpImageRead:
    case SpvOpImageFetch:
        return lower_fetch(o);
    case SpvOpImageQuerySize:
    case SpvOpImageQuerySizeLod:
        return lower_size_query(o);
    case SpvOpImageQuerySamples:
    case SpvOpImageQueryLevels:
        return query_count(o, o->op);
    default:
        return lower_sample(o);
    }
}

static uint32_t lower(struct stage *s, const struct use *use)
{
    struct ir_module *m = &s->m;
    struct operation o = {.s = s, .use = use, .dim = &dim_infos[use->declaration->dim]};
    unpack_operation(m, image_operation(m, use->instr), &o);
    return as_result(&o, lower_operation(&o));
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

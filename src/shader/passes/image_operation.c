#include "shader/passes/image_operation.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/rare_code.h"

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

uint32_t image_operand_mask(const struct ir_instr *operation)
{
    uint32_t index = ir_required_operands(operation->op);
    return index < operation->count ? operation->args[index] : 0;
}

void unpack_operation(struct ir_module *m, const struct ir_instr *instr, struct operation *o)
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

uint32_t emit_operation(const struct operation *o, uint32_t type, uint32_t object)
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

static bool comes_with_size(const struct operation *o)
{
    return is_handle(o->use->declaration) &&
           QUIRK(o->s->t->request->limits, handles_cannot_be_measured);
}

bool may_be_padded(const struct stage *s, const struct declaration *declaration)
{
    return declaration->dim == DIM_3D && QUIRK(s->t->request->limits, deep_volumes_hang);
}

static uint32_t without_padding(const struct operation *o, uint32_t size)
{
    struct ir_module *m = &o->s->m;
    uint32_t shift = ir_shift_down(m, load_rare_param(o, PARAM_PADDING_MASK), PARAM_PADDING_SHIFT);
    uint32_t zero = ir_uint(m, 0);
    uint32_t is_wide =
        ir_compare(m, SpvOpSGreaterThanEqual, ir_extract(m, size, 0), ir_extract(m, size, 1));
    uint32_t shifts = ir_select(m, is_wide, ir_vector(m, IR_WORDS(shift, zero, zero)),
                                ir_vector(m, IR_WORDS(zero, shift, zero)));
    /* A side that is not 0, as that of a null descriptor is, stays at least 1. */
    uint32_t type = ir_type_of(m, size);
    return IR_GLSL(m, SMax, type, ir_binary(m, SpvOpShiftRightArithmetic, size, shifts),
                   IR_GLSL(m, SSign, type, size));
}

static uint32_t query_texture_size(const struct operation *o, uint32_t level)
{
    struct ir_module *m = &o->s->m;
    uint32_t type = ir_vector_type(m, m->int_type, o->dim->size_width);
    level = level && has_levels(o) ? ir_bitcast(m, m->int_type, level) : 0;
    if (comes_with_size(o))
        return query_handle(o->s, o->use, SpvOpImageQuerySize, level);
    if (!has_levels(o))
        return IR_OP(m, ImageQuerySize, type, image_of(m, o->object));
    return IR_OP(m, ImageQuerySizeLod, type, image_of(m, o->object), level ? level : ir_int(m, 0));
}

uint32_t query_size(const struct operation *o, uint32_t level)
{
    uint32_t size = query_texture_size(o, level);
    bool is_padded = may_be_padded(o->s, o->use->declaration) && !comes_with_size(o);
    return is_padded ? without_padding(o, size) : size;
}

/* From the param, since not every GLSL can ask for it. */
uint32_t sample_count(const struct operation *o)
{
    return ir_shift_down(&o->s->m, load_image_param(o->s, o->use), PARAM_SAMPLES_SHIFT);
}

uint32_t query_count(const struct operation *o, SpvOp query)
{
    struct ir_module *m = &o->s->m;
    if (comes_with_size(o))
        return query_handle(o->s, o->use, query, 0);
    if (query == SpvOpImageQuerySamples)
        return ir_bitcast(m, m->int_type, sample_count(o));
    return ir_emit(m, query, m->int_type, IR_WORDS(image_of(m, o->object)));
}

uint32_t read_texel(const struct operation *o, uint32_t object)
{
    struct ir_module *m = &o->s->m;
    const struct declaration *declaration = o->use->declaration;
    uint32_t type = ir_vector_type(m, kind_type(m, declaration->kind), 4);
    if (!poses_as_float(o->s, declaration))
        return emit_operation(o, type, object);
    return ir_bitcast(m, type, emit_operation(o, ir_vector_type(m, m->float_type, 4), object));
}

uint32_t integer_coordinate(const struct operation *o)
{
    struct ir_module *m = &o->s->m;
    return ir_cast_lanes(m, m->int_type, ir_lanes(m, o->coordinate, 0, o->dim->texel_width));
}

uint32_t test_each_bit(struct ir_module *m, uint32_t word, uint32_t first_bit, uint32_t count)
{
    uint32_t masks[4];
    for (uint32_t i = 0; i < count; i++)
        masks[i] = ir_uint(m, first_bit << i);
    uint32_t bits =
        ir_binary(m, SpvOpBitwiseAnd, ir_splat(m, word, count), ir_vector(m, masks, count));
    return ir_compare(m, SpvOpINotEqual, bits, ir_zero(m, ir_type_of(m, bits)));
}

uint32_t as_view_shows(const struct operation *o, uint32_t texel)
{
    struct ir_module *m = &o->s->m;
    uint32_t param = load_image_param(o->s, o->use);
    uint32_t scalar = ir_scalar_type(m, ir_type_of(m, texel));
    uint32_t one = scalar == m->float_type ? ir_float(m, 1) : ir_scalar(m, scalar, 1);
    uint32_t constants = ir_or_zero(m, test_each_bit(m, param, PARAM_ONE, 4), ir_splat(m, one, 4));
    return ir_select(m, test_each_bit(m, param, PARAM_STORED, 4), texel, constants);
}

uint32_t as_result(const struct operation *o, uint32_t value)
{
    struct ir_module *m = &o->s->m;
    const uint32_t type = o->use->instr->type;
    return type ? ir_bitcast(m, type, ir_lanes(m, value, 0, ir_width(m, type))) : 0;
}

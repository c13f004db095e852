#include "shader/passes/keep_special_floats.h"
#include "shader/ir/float_controls.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"

static bool holds_floats(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    while (def->op == SpvOpTypeMatrix || def->op == SpvOpTypeVector)
        def = ir_def(m, def->args[0]);
    return def->op == SpvOpTypeFloat;
}

static uint32_t hide_scalar(struct ir_module *m, uint32_t constant, uint32_t zero)
{
    uint32_t type = ir_type_of(m, constant);
    uint32_t bytes = ir_scalar_bytes(m, type);
    uint64_t bits = ir_constant_bits(m, constant);
    uint32_t words[] = {ir_binary(m, SpvOpBitwiseXor, ir_load(m, zero), ir_uint(m, (uint32_t)bits)),
                        ir_uint(m, (uint32_t)(bits >> 32))};
    if (bytes >= 4)
        return ir_from_words(m, type, words);
    uint32_t halves = IR_GLSL(m, UnpackHalf2x16, ir_vector_type(m, m->float_type, 2), words[0]);
    return IR_OP(m, FConvert, type, ir_extract(m, halves, 0));
}

static uint32_t hide(struct ir_module *m, uint32_t constant, uint32_t zero)
{
    uint32_t type = ir_type_of(m, constant);
    if (ir_op_of(m, type) == SpvOpTypeFloat)
        return hide_scalar(m, constant, zero);
    uint32_t parts[4], count = ir_part_count(m, type);
    for (uint32_t i = 0; i < count; i++)
        parts[i] = hide(m, ir_constant_part(m, constant, i), zero);
    return ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
}

static bool is_floats(struct ir_module *m, uint32_t value)
{
    return holds_floats(m, ir_type_of(m, value));
}

static bool takes_only_constants(SpvOp op)
{
    return op == SpvOpVariable || (op >= SpvOpImageSampleImplicitLod && op <= SpvOpImageWrite);
}

/* At the start of the function, which also serves a phi. */
static void hide_constants(struct ir_module *m, struct ir_instr *instr, struct ir_map *hidden,
                           uint32_t zero, bool (*is_chosen)(struct ir_module *m, uint32_t constant))
{
    for (uint32_t i = 0; i < instr->count && !takes_only_constants(instr->op); i++) {
        enum ir_operand kind = ir_operand_kind(instr->op, i);
        if ((kind != OPERAND_VALUE && kind != OPERAND_LATER_VALUE) ||
            !ir_is_constant(m, instr->args[i]) || !is_chosen(m, instr->args[i]))
            continue;
        const uint32_t key[] = {instr->function->body.id, ir_def(m, instr->args[i])->id};
        struct ir_instr *value = ir_map_find(m, hidden, key, ARRAY_SIZE(key));
        if (!value) {
            m->cursor = instr->function->body.next;
            while (m->cursor->prev->op != SpvOpLabel)
                m->cursor = m->cursor->next;
            value = ir_def(m, hide(m, key[1], zero));
            ir_map_set(m, hidden, key, ARRAY_SIZE(key), value);
        }
        instr->args[i] = value->id;
    }
}

/* GLSL has `precise` only for variables, and SPIRV-Cross only for floats. */
static uint32_t through_precise(struct ir_module *m, uint32_t value)
{
    uint32_t variable = ir_variable(m, SpvStorageClassPrivate, ir_type_of(m, value), NULL);
    ir_decorate(m, variable, SpvDecorationNoContraction);
    ir_store(m, variable, value);
    return ir_load(m, variable);
}

static uint32_t precise_truth(struct ir_module *m, uint32_t truth)
{
    uint32_t one = ir_splat(m, ir_float(m, 1), ir_width(m, ir_type_of(m, truth)));
    uint32_t number = through_precise(m, ir_or_zero(m, truth, one));
    return ir_compare(m, SpvOpFOrdEqual, number, one);
}

/* Of GLSL's comparisons, only != holds for a NaN. */
static uint32_t compare(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t left = instr->args[0], right = instr->args[1];
    if (instr->op != SpvOpFOrdNotEqual && instr->op != SpvOpFUnordEqual)
        return precise_truth(m, ir_clone(m, instr)->id);
    uint32_t differ =
        precise_truth(m, ir_binary(m, SpvOpLogicalOr, ir_compare(m, SpvOpFOrdLessThan, left, right),
                                   ir_compare(m, SpvOpFOrdLessThan, right, left)));
    return instr->op == SpvOpFOrdNotEqual ? differ : IR_OP(m, LogicalNot, instr->type, differ);
}

/* True also for a negative zero. */
static uint32_t is_negative(struct ir_module *m, uint32_t value)
{
    uint32_t floats = ir_vector_type(m, m->float_type, ir_width(m, ir_type_of(m, value)));
    if (ir_type_of(m, value) != floats)
        value = IR_OP(m, FConvert, floats, value);
    uint32_t bits = ir_cast_lanes(m, m->int_type, value);
    return ir_compare(m, SpvOpSLessThan, bits, ir_zero(m, ir_type_of(m, bits)));
}

/* A negative zero is less than a positive one. */
static uint32_t extreme(struct ir_module *m, enum GLSLstd450 op, uint32_t left, uint32_t right)
{
    uint32_t type = ir_type_of(m, left);
    bool least = op == GLSLstd450FMin || op == GLSLstd450NMin;
    uint32_t of_equals =
        ir_select(m, is_negative(m, left), least ? left : right, least ? right : left);
    return ir_select(m, ir_compare(m, SpvOpFOrdEqual, left, right), of_equals,
                     IR_OP(m, ExtInst, type, m->glsl_set, op, left, right));
}

/* GL's fraction is x - trunc(x), which has no sign of its own and is NaN for an infinity. */
static uint32_t signed_fraction(struct ir_module *m, uint32_t x, uint32_t fraction)
{
    uint32_t type = ir_type_of(m, x);
    uint32_t truths = ir_vector_type(m, m->bool_type, ir_width(m, type));
    uint32_t size = ir_select(m, IR_OP(m, IsInf, truths, x), ir_zero(m, type),
                              IR_GLSL(m, FAbs, type, fraction));
    return ir_select(m, is_negative(m, x), IR_OP(m, FNegate, type, size), size);
}

static uint32_t exact_function(struct ir_module *m, const struct ir_instr *instr)
{
    enum GLSLstd450 op = instr->args[1];
    const uint32_t *x = instr->args + 2;
    if (op == GLSLstd450FMin || op == GLSLstd450FMax || op == GLSLstd450NMin ||
        op == GLSLstd450NMax)
        return extreme(m, op, x[0], x[1]);
    if (op == GLSLstd450FClamp)
        return extreme(m, GLSLstd450FMin, extreme(m, GLSLstd450FMax, x[0], x[1]), x[2]);
    if (op == GLSLstd450NClamp)
        return extreme(m, GLSLstd450NMin, extreme(m, GLSLstd450NMax, x[0], x[1]), x[2]);

    uint32_t result = ir_clone(m, instr)->id;
    if (op == GLSLstd450Modf)
        return signed_fraction(m, x[0], result);
    if (op == GLSLstd450ModfStruct) {
        uint32_t fraction = signed_fraction(m, x[0], ir_extract(m, result, 0));
        return IR_OP(m, CompositeConstruct, instr->type, through_precise(m, fraction),
                     ir_extract(m, result, 1));
    }
    /* Mesa clamps the argument, which loses a NaN. */
    if (op == GLSLstd450Tanh)
        return ir_select(m, ir_compare(m, SpvOpFOrdEqual, x[0], x[0]), result, x[0]);
    return result;
}

static uint32_t precise_if_float(struct ir_module *m, uint32_t value)
{
    return is_floats(m, value) ? through_precise(m, value) : value;
}

static void make_precise(struct ir_module *m, struct ir_instr *instr)
{
    SpvOp op = instr->op;
    bool keeps_specials = instr->strictness & STRICT_SPECIALS;
    /* Halves are rounded only where an instruction takes its operands as they are. */
    instr->precise |=
        (instr->strictness & STRICT_UNFUSED) && instr->type && ir_is_narrow(m, instr->type);
    m->cursor = instr;
    instr->strictness = 0;
    if (op >= SpvOpFOrdEqual && op <= SpvOpFUnordGreaterThanEqual)
        ir_replace(m, instr, compare(m, instr));
    else if (op == SpvOpIsNan || op == SpvOpIsInf)
        ir_replace(m, instr, precise_truth(m, ir_clone(m, instr)->id));
    else if (op == SpvOpExtInst && keeps_specials)
        ir_replace(m, instr, precise_if_float(m, exact_function(m, instr)));
    else if ((op >= SpvOpFConvert && op <= SpvOpDot) || op == SpvOpExtInst)
        ir_replace(m, instr, precise_if_float(m, ir_clone(m, instr)->id));
}

void keep_special_floats(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t strictness = 0;
    FOR_EACH_INSTR (instr, m)
        strictness |= instr->strictness;
    if (!strictness)
        return;

    uint32_t zero = unknown_zero(s);
    struct ir_map hidden = {0};
    FOR_EACH_INSTR (instr, m) {
        if (strictness & STRICT_SPECIALS)
            hide_constants(m, instr, &hidden, zero, is_floats);
        if (instr->strictness)
            make_precise(m, instr);
    }
}

static bool has_special_double(struct ir_module *m, uint32_t constant)
{
    const uint32_t exponent = bit_range(20, 11);
    const struct ir_instr *def = ir_def(m, constant);
    if (!is_floats(m, constant))
        return false;
    if (def->op == SpvOpConstant)
        return def->count == 2 && (def->args[1] & exponent) == exponent;
    for (uint32_t i = 0; i < def->count; i++) {
        if (has_special_double(m, def->args[i]))
            return true;
    }
    return false;
}

void spell_special_doubles(struct stage *s)
{
    if (has_extension(s->t, "GL_ARB_gpu_shader_int64"))
        return;
    struct ir_map hidden = {0};
    FOR_EACH_INSTR (instr, &s->m)
        hide_constants(&s->m, instr, &hidden, unknown_zero(s), has_special_double);
}

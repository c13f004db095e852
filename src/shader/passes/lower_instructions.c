#include "shader/passes/lower_instructions.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_arcsines.h"
#include "shader/passes/lower_dot_products.h"
#include "shader/passes/lower_subgroups.h"
#include "shader/passes/lower_wide_products.h"
#include "shader/passes/retype_atomics.h"

static void split_copy(struct ir_module *m, struct ir_instr *copy)
{
    ir_store(m, copy->args[0], ir_load(m, copy->args[1]));
    ir_remove(copy);
}

/* Modf and Frexp store through a pointer, which may lead into a buffer or an output. */
static void split_out_parameter(struct ir_module *m, struct ir_instr *instr, enum GLSLstd450 op)
{
    uint32_t pointer = ir_arg(m, instr, 3);
    uint32_t type = ir_intern(m, SpvOpTypeStruct, 0, IR_WORDS(instr->type, ir_pointee(m, pointer)));
    uint32_t pair = IR_OP(m, ExtInst, type, m->glsl_set, op, instr->args[2]);
    ir_store(m, pointer, ir_extract(m, pair, 1));
    ir_replace(m, instr, ir_extract(m, pair, 0));
}

/* Packing to a half and back would keep the denormals, which must become zero. */
static void flush_quantized(struct ir_module *m, struct ir_instr *instr)
{
    uint32_t width = ir_width(m, instr->type);
    uint32_t bits = ir_cast_lanes(m, m->uint_type, instr->args[0]);
    uint32_t sign = ir_binary(m, SpvOpBitwiseAnd, bits, ir_splat(m, ir_uint(m, BIT(31)), width));
    uint32_t smallest_half = ir_splat(m, ir_float(m, 0x1p-14f), width);
    uint32_t magnitude = IR_GLSL(m, FAbs, instr->type, instr->args[0]);
    uint32_t tiny = ir_compare(m, SpvOpFOrdLessThan, magnitude, smallest_half);
    instr->args[0] = ir_select(m, tiny, ir_bitcast(m, instr->type, sign), instr->args[0]);
}

/* SPIRV-Cross casts only between two unsigned words and one unsigned integer. */
static void split_bitcast(struct ir_module *m, struct ir_instr *cast)
{
    uint32_t from = ir_type_of(m, cast->args[0]), to = cast->type;
    if (ir_op_of(m, from) == SpvOpTypePointer || ir_op_of(m, to) == SpvOpTypePointer ||
        ir_scalar_bytes(m, from) + ir_scalar_bytes(m, to) != 4 + 8)
        return;
    uint32_t words[IR_MAX_VECTOR_WORDS];
    ir_to_words(m, cast->args[0], words);
    ir_replace(m, cast, ir_from_words(m, to, words));
}

/* GLSL takes only 32 bits for an index, a shift or a bit count. */
static void narrow_operands(struct ir_module *m, struct ir_instr *instr, uint32_t first)
{
    for (uint32_t i = first; i < instr->count; i++) {
        uint32_t value = instr->args[i];
        uint32_t type = ir_type_of(m, value);
        if (ir_scalar_bytes(m, type) == 4)
            continue;
        uint32_t width = ir_width(m, type);
        instr->args[i] = width == 1
                             ? ir_to_uint(m, value)
                             : IR_OP(m, UConvert, ir_vector_type(m, m->uint_type, width), value);
    }
}

static void narrow_shift(struct ir_module *m, struct ir_instr *shift)
{
    narrow_operands(m, shift, 1);
    /* SPIRV-Cross would take an unsigned pair for the halves of one wide number. */
    if (ir_scalar_bytes(m, shift->type) == 8)
        shift->args[1] = ir_cast_lanes(m, m->int_type, shift->args[1]);
}

/* A variable pointer becomes a number that only code can work out, so a store replaces it. */
static void store_pointer_initializer(struct ir_module *m, struct ir_instr *variable)
{
    if (variable->count < 2 || ir_op_of(m, variable->args[1]) != SpvOpVariable)
        return;
    m->cursor = variable->function ? variable : m->entry->body.next->next;
    while (m->cursor->op == SpvOpVariable)
        m->cursor = m->cursor->next;
    variable->count = 1;
    ir_store(m, variable->id, variable->args[1]);
}

static void normalize_instr(struct stage *s, struct ir_instr *instr)
{
    struct ir_module *m = &s->m;
    switch (instr->op) {
    case SpvOpVariable:
        store_pointer_initializer(m, instr);
        break;
    case SpvOpCopyMemory:
        split_copy(m, instr);
        break;
    case SpvOpExtInst:
        if (instr->args[1] == GLSLstd450Modf)
            split_out_parameter(m, instr, GLSLstd450ModfStruct);
        else if (instr->args[1] == GLSLstd450Frexp)
            split_out_parameter(m, instr, GLSLstd450FrexpStruct);
        else if (instr->args[1] == GLSLstd450Asin || instr->args[1] == GLSLstd450Acos)
            lower_arcsine(m, instr);
        break;
    case SpvOpAtomicSMin:
    case SpvOpAtomicUMin:
    case SpvOpAtomicSMax:
    case SpvOpAtomicUMax:
        if (ir_storage(m, instr->args[0]) == SpvStorageClassWorkgroup &&
            !atomic_fits_type(m, instr))
            ir_replace(m, instr, emit_atomic(m, instr, instr->args[0]));
        break;
    case SpvOpAccessChain:
    case SpvOpVectorExtractDynamic:
    case SpvOpBitFieldSExtract:
    case SpvOpBitFieldUExtract:
        narrow_operands(m, instr, 1);
        break;
    case SpvOpVectorInsertDynamic:
    case SpvOpBitFieldInsert:
        narrow_operands(m, instr, 2);
        break;
    case SpvOpShiftRightLogical:
    case SpvOpShiftRightArithmetic:
    case SpvOpShiftLeftLogical:
        narrow_shift(m, instr);
        break;
    case SpvOpBitcast:
        split_bitcast(m, instr);
        break;
    case SpvOpQuantizeToF16:
        flush_quantized(m, instr);
        break;
    case SpvOpSMulExtended:
    case SpvOpUMulExtended:
        lower_extended_product(m, instr);
        break;
    /* The last operand is a hint, for which GLSL would need an extension. */
    case SpvOpSelectionMerge:
    case SpvOpLoopMerge:
        instr->args[instr->count - 1] = 0;
        break;
    /* GLSL keeps the forms with a stream for shaders that make points. */
    case SpvOpEmitStreamVertex:
    case SpvOpEndStreamPrimitive:
        instr->args[0] = ir_int(m, (int32_t)ir_constant_bits(m, instr->args[0]));
        if (instr->args[0] == ir_int(m, 0)) {
            instr->op -= SpvOpEmitStreamVertex - SpvOpEmitVertex;
            instr->count = 0;
        }
        break;
    case SpvOpTerminateInvocation:
        instr->op = SpvOpKill;
        break;
    case SpvOpControlBarrier:
    case SpvOpMemoryBarrier:
        lower_subgroup_barrier(m, instr);
        break;
    case SpvOpDPdxFine:
    case SpvOpDPdyFine:
    case SpvOpFwidthFine:
    case SpvOpDPdxCoarse:
    case SpvOpDPdyCoarse:
    case SpvOpFwidthCoarse:
        if (s->t->request->limits->glsl_version < 450 &&
            !has_extension(s->t, "GL_ARB_derivative_control"))
            instr->op = SpvOpDPdx + (instr->op - SpvOpDPdx) % 3;
        break;
    default:
        if (ir_is_subgroup_operation(instr->op))
            lower_subgroup_operation(m, instr);
        else if (ir_is_integer_dot(instr->op))
            lower_dot_product(m, instr);
    }
}

static bool reads_outputs(struct ir_module *m)
{
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpLoad && ir_storage(m, instr->args[0]) == SpvStorageClassOutput)
            return true;
    }
    return false;
}

/* GLSL takes a control shader's barrier only at the top level of main(). One elsewhere can go if
 * the shader reads no output. */
static void drop_idle_barriers(struct ir_module *m)
{
    uint32_t awaited_merge = 0; /* of the outermost construct that is open */
    FOR_EACH_INSTR (instr, m) {
        if (!awaited_merge && (instr->op == SpvOpSelectionMerge || instr->op == SpvOpLoopMerge))
            awaited_merge = instr->args[0];
        else if (instr->op == SpvOpLabel && instr->id == awaited_merge)
            awaited_merge = 0;
        else if (instr->op == SpvOpControlBarrier && (awaited_merge || instr->function != m->entry))
            ir_remove(instr);
    }
}

void lower_instructions(struct stage *s)
{
    for (struct ir_instr *variable = s->m.variables; variable; variable = variable->next)
        store_pointer_initializer(&s->m, variable);
    FOR_EACH_INSTR (instr, &s->m) {
        s->m.cursor = instr;
        normalize_instr(s, instr);
    }
    if (s->kind == STAGE_TESS_CONTROL && !reads_outputs(&s->m))
        drop_idle_barriers(&s->m);
}

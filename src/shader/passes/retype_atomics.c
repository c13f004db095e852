#include "shader/passes/retype_atomics.h"

#define FIRST_VALUE_OPERAND 3

static bool fits(const struct ir_module *m, SpvOp op, uint32_t type)
{
    if (op < SpvOpAtomicSMin || op > SpvOpAtomicUMax)
        return true;
    return (op == SpvOpAtomicSMin || op == SpvOpAtomicSMax) == (type == m->int_type);
}

bool atomic_fits_type(struct ir_module *m, const struct ir_instr *atomic)
{
    return fits(m, atomic->op, atomic->type);
}

static uint32_t compare_and_swap(struct ir_module *m, const struct ir_instr *atomic,
                                 uint32_t pointer)
{
    static const enum GLSLstd450 functions[] = {GLSLstd450SMin, GLSLstd450UMin, GLSLstd450SMax,
                                                GLSLstd450UMax};
    uint32_t type = ir_pointee(m, pointer);
    uint32_t scope = atomic->args[1], semantics = atomic->args[2];
    uint32_t operand = ir_bitcast(m, type, atomic->args[FIRST_VALUE_OPERAND]);

    struct ir_closure closure = ir_begin_closure(m, type);
    struct ir_loop loop = ir_begin_loop(m);
    pointer = ir_rederive(m, pointer, 0, 0);
    uint32_t old = IR_OP(m, AtomicOr, type, pointer, scope, semantics, ir_zero(m, type));
    uint32_t wanted =
        IR_OP(m, ExtInst, type, m->glsl_set, functions[atomic->op - SpvOpAtomicSMin], old, operand);
    uint32_t seen =
        IR_OP(m, AtomicCompareExchange, type, pointer, scope, semantics, semantics, wanted, old);
    uint32_t swapped = ir_begin_if(m, ir_compare(m, SpvOpIEqual, seen, old));
    ir_return(m, old);
    ir_end_if(m, swapped);
    ir_end_loop(m, loop);
    return ir_end_closure(m, closure);
}

uint32_t emit_atomic(struct ir_module *m, const struct ir_instr *atomic, uint32_t pointer)
{
    uint32_t type = ir_pointee(m, pointer);
    if (!fits(m, atomic->op, type))
        return ir_bitcast(m, atomic->type, compare_and_swap(m, atomic, pointer));

    /* SPIRV-Cross cannot count up or down in a signed image. */
    if (atomic->op == SpvOpAtomicIIncrement || atomic->op == SpvOpAtomicIDecrement) {
        uint32_t step = ir_scalar(m, type, atomic->op == SpvOpAtomicIIncrement ? 1 : UINT32_MAX);
        uint32_t old = IR_OP(m, AtomicIAdd, type, pointer, atomic->args[1], atomic->args[2], step);
        return ir_bitcast(m, atomic->type, old);
    }

    uint32_t args[6] = {pointer};
    uint32_t first_value = FIRST_VALUE_OPERAND + (atomic->op == SpvOpAtomicCompareExchange);
    for (uint32_t i = 1; i < atomic->count; i++)
        args[i] = i < first_value ? atomic->args[i] : ir_bitcast(m, type, atomic->args[i]);
    uint32_t result = ir_emit(m, atomic->op, atomic->type ? type : 0, args, atomic->count);
    return result ? ir_bitcast(m, atomic->type, result) : 0;
}

void emit_masked_store(struct ir_module *m, uint32_t pointer, uint32_t mask, uint32_t bits)
{
    uint32_t scope = ir_uint(m, SpvScopeDevice), relaxed = ir_uint(m, 0);
    IR_OP(m, AtomicAnd, m->uint_type, pointer, scope, relaxed, IR_OP(m, Not, m->uint_type, mask));
    IR_OP(m, AtomicOr, m->uint_type, pointer, scope, relaxed, bits);
}

#include "shader/passes/lower_subgroups.h"

static uint64_t float_bits(uint32_t bits, bool infinite)
{
    uint32_t exponent_bits = bits == 16 ? 5 : bits == 32 ? 8 : 11;
    uint64_t exponent = (UINT64_C(1) << (exponent_bits - !infinite)) - 1;
    return exponent << (bits - 1 - exponent_bits);
}

/* What a scan over no invocation gives. */
static uint64_t identity_bits(struct ir_module *m, SpvOp op, uint32_t scalar)
{
    if (scalar == m->bool_type)
        return op == SpvOpGroupNonUniformLogicalAnd;
    uint32_t bits = 8 * ir_scalar_bytes(m, scalar);
    uint64_t sign = UINT64_C(1) << (bits - 1);
    switch (op) {
    case SpvOpGroupNonUniformIMul:
        return 1;
    case SpvOpGroupNonUniformFMul:
        return float_bits(bits, false);
    case SpvOpGroupNonUniformFMin:
        return float_bits(bits, true);
    case SpvOpGroupNonUniformFMax:
        return float_bits(bits, true) | sign;
    case SpvOpGroupNonUniformSMin:
        return sign - 1;
    case SpvOpGroupNonUniformSMax:
        return sign;
    case SpvOpGroupNonUniformUMin:
    case SpvOpGroupNonUniformBitwiseAnd:
        return sign | (sign - 1);
    default:
        return 0;
    }
}

static uint32_t one_if(struct ir_module *m, uint32_t condition, uint32_t type)
{
    return ir_or_zero(m, condition, ir_scalar(m, type, 1));
}

uint32_t subgroup_mask(struct ir_module *m, uint32_t member)
{
    uint32_t zero = ir_uint(m, 0);
    return ir_vector(m, IR_WORDS(one_if(m, member, m->uint_type), zero, zero, zero));
}

static uint32_t is_member(struct ir_module *m, uint32_t mask)
{
    return ir_test_bits(m, ir_to_uint(m, ir_extract(m, mask, 0)), 1);
}

static uint32_t result_of(struct ir_module *m, const struct ir_instr *instr)
{
    SpvOp op = instr->op;
    uint32_t type = instr->type;
    switch (op) {
    case SpvOpGroupNonUniformElect:
    case SpvOpGroupNonUniformAllEqual:
        return ir_scalar(m, m->bool_type, true);
    case SpvOpGroupNonUniformBallot:
        return ir_bitcast(m, type, subgroup_mask(m, instr->args[1]));
    case SpvOpGroupNonUniformInverseBallot:
    case SpvOpGroupNonUniformBallotBitExtract:
        return is_member(m, instr->args[1]);
    case SpvOpGroupNonUniformBallotBitCount:
        return instr->args[1] == SpvGroupOperationExclusiveScan
                   ? ir_zero(m, type)
                   : one_if(m, is_member(m, instr->args[2]), type);
    case SpvOpGroupNonUniformBallotFindLSB:
    case SpvOpGroupNonUniformBallotFindMSB:
        return ir_zero(m, type);
    default:
        break;
    }

    if (op < SpvOpGroupNonUniformIAdd || op > SpvOpGroupNonUniformLogicalXor)
        return instr->args[1];
    if (instr->args[1] != SpvGroupOperationExclusiveScan)
        return instr->args[2];
    uint32_t scalar = ir_scalar_type(m, type);
    return ir_splat(m, ir_scalar(m, scalar, identity_bits(m, op, scalar)), ir_width(m, type));
}

void lower_subgroup_operation(struct ir_module *m, struct ir_instr *instr)
{
    uint32_t result = result_of(m, instr);
    if (ir_type_of(m, result) != instr->type)
        ir_fail(m, "an instruction with opcode %u is invalid", instr->op);
    ir_replace(m, instr, result);
}

static bool is_subgroup_scope(struct ir_module *m, uint32_t scope)
{
    return ir_constant_bits(m, scope) >= SpvScopeSubgroup;
}

/* A subgroup has one invocation, which is always in step with itself. */
void lower_subgroup_barrier(struct ir_module *m, struct ir_instr *barrier)
{
    if (barrier->op == SpvOpControlBarrier && is_subgroup_scope(m, barrier->args[0])) {
        barrier->op = SpvOpMemoryBarrier;
        barrier->args++;
        barrier->count--;
    }
    if (!is_subgroup_scope(m, barrier->args[barrier->count - 2]))
        return;
    if (barrier->op == SpvOpMemoryBarrier)
        ir_remove(barrier);
    else
        barrier->args[1] = ir_uint(m, SpvScopeWorkgroup);
}

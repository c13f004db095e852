#include "shader/ir/verify_types.h"
#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/path.h"
#include "shader/ir/types.h"

#define BOOL BIT(SpvOpTypeBool)
#define INT BIT(SpvOpTypeInt)
#define FLOAT BIT(SpvOpTypeFloat)
#define NUMBER (INT | FLOAT)

static const struct arithmetic {
    SpvOp first, last;
    uint32_t result, operands;
    bool reshapes; /* the result need not be as wide as the first operand */
} arithmetic[] = {
    {SpvOpVectorExtractDynamic, SpvOpVectorInsertDynamic, NUMBER | BOOL, NUMBER | BOOL, true},
    {SpvOpTranspose, SpvOpTranspose, FLOAT, FLOAT, true},
    {SpvOpConvertFToU, SpvOpConvertFToS, INT, FLOAT, false},
    {SpvOpConvertSToF, SpvOpConvertUToF, FLOAT, INT, false},
    {SpvOpUConvert, SpvOpSConvert, INT, INT, false},
    {SpvOpFConvert, SpvOpQuantizeToF16, FLOAT, FLOAT, false},
    {SpvOpSNegate, SpvOpVectorTimesScalar, NUMBER, NUMBER, false},
    {SpvOpMatrixTimesScalar, SpvOpDot, FLOAT, FLOAT, true},
    {SpvOpAny, SpvOpAll, BOOL, BOOL, true},
    {SpvOpIsNan, SpvOpIsInf, BOOL, FLOAT, false},
    {SpvOpLogicalEqual, SpvOpLogicalNot, BOOL, BOOL, false},
    {SpvOpIEqual, SpvOpSLessThanEqual, BOOL, INT, false},
    {SpvOpFOrdEqual, SpvOpFUnordGreaterThanEqual, BOOL, FLOAT, false},
    {SpvOpShiftRightLogical, SpvOpBitCount, INT, INT, false},
    {SpvOpDPdx, SpvOpFwidthCoarse, FLOAT, FLOAT, false},
};

static uint32_t operand_type(struct ir_module *m, const struct ir_instr *instr, uint32_t index)
{
    return ir_type_of(m, ir_arg(m, instr, index));
}

static bool is_integer(struct ir_module *m, uint32_t value)
{
    return ir_op_of(m, ir_type_of(m, value)) == SpvOpTypeInt;
}

/* Arrays and structs of one shape are distinct types, but GLSL does not tell them apart. */
static bool same_shape(struct ir_module *m, uint32_t one, uint32_t other)
{
    const struct ir_instr *a = ir_def(m, one), *b = ir_def(m, other);
    if (a == b || a->op != b->op || a->count != b->count)
        return a == b;
    if (a->op == SpvOpTypePointer)
        return a->args[0] == b->args[0] && (a->args[0] == SpvStorageClassPhysicalStorageBuffer ||
                                            same_shape(m, a->args[1], b->args[1]));
    if (a->op == SpvOpTypeArray && ir_part_count(m, one) != ir_part_count(m, other))
        return false;
    if (ir_is_array(m, one))
        return same_shape(m, a->args[0], b->args[0]);
    if (a->op != SpvOpTypeStruct)
        return ir_is_rooted(m, one);

    for (uint32_t i = 0; i < a->count; i++) {
        if (!same_shape(m, a->args[i], b->args[i]))
            return false;
    }
    return true;
}

static bool operand_is(struct ir_module *m, const struct ir_instr *instr, uint32_t index,
                       uint32_t type)
{
    return same_shape(m, operand_type(m, instr, index), type);
}

/* The part that the literal indices from `first` on select, or 0. */
static uint32_t selected_type(struct ir_module *m, const struct ir_instr *instr, uint32_t first)
{
    uint32_t type = operand_type(m, instr, first - 1);
    for (uint32_t i = first; i < instr->count; i++) {
        if (instr->args[i] >= ir_part_count(m, type))
            ir_fail(m, "type %u has no part %u", type, instr->args[i]);
        type = ir_part_type(m, type, instr->args[i]);
    }
    return type;
}

static bool chain_agrees(struct ir_module *m, const struct ir_instr *chain)
{
    uint32_t type = ir_pointee(m, chain->args[0]);
    for (uint32_t i = 1; i < chain->count; i++) {
        if (!is_integer(m, chain->args[i]))
            return false;
        if (i == 1 && chain->op == SpvOpPtrAccessChain)
            continue;
        bool member = ir_op_of(m, type) == SpvOpTypeStruct;
        uint64_t index = member ? ir_constant_bits(m, chain->args[i]) : 0;
        type = ir_part_type(m, type, (uint32_t)MIN(index, UINT32_MAX));
    }
    return ir_storage(m, chain->id) == ir_storage(m, chain->args[0]) &&
           same_shape(m, type, ir_pointee(m, chain->id));
}

static bool construction_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    bool vector = ir_op_of(m, instr->type) == SpvOpTypeVector;
    uint32_t parts = 0;
    for (uint32_t i = 0; i < instr->count; i++) {
        uint32_t type = operand_type(m, instr, i);
        parts += vector ? ir_width(m, type) : 1;
        if (!same_shape(m, vector ? ir_scalar_type(m, type) : type,
                        ir_part_type(m, instr->type, i)))
            return false;
    }
    return parts == ir_part_count(m, instr->type);
}

static bool shuffle_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t lanes =
        ir_width(m, operand_type(m, instr, 0)) + ir_width(m, operand_type(m, instr, 1));
    for (uint32_t i = 2; i < instr->count; i++) {
        if (instr->args[i] >= lanes && instr->args[i] != UINT32_MAX)
            return false;
    }
    return instr->count - 2 == ir_part_count(m, instr->type) &&
           ir_scalar_type(m, instr->type) == ir_part_type(m, operand_type(m, instr, 0), 0) &&
           ir_scalar_type(m, instr->type) == ir_part_type(m, operand_type(m, instr, 1), 0);
}

static bool call_agrees(struct ir_module *m, const struct ir_instr *call)
{
    const struct ir_instr *callee = ir_def(m, call->args[0]);
    uint32_t i = 1;
    for (const struct ir_instr *each = callee->next; each->op == SpvOpFunctionParameter;
         each = each->next) {
        if (!operand_is(m, call, i++, each->type))
            return false;
    }
    return i == call->count && call->type == callee->type;
}

/* The kind of the scalars in a scalar, a vector or a matrix. Fails on any other type. */
static uint32_t scalar_bit(struct ir_module *m, uint32_t type)
{
    if (ir_op_of(m, type) == SpvOpTypeMatrix)
        type = ir_part_type(m, type, 0);
    return BIT(ir_op_of(m, ir_scalar_type(m, type)));
}

static bool operands_are(struct ir_module *m, const struct ir_instr *instr, uint32_t first,
                         uint32_t scalars)
{
    for (uint32_t i = first; i < instr->count; i++) {
        if (ir_operand_kind(instr->op, i) == OPERAND_VALUE &&
            !(scalar_bit(m, operand_type(m, instr, i)) & scalars))
            return false;
    }
    return true;
}

static bool numbers_from(struct ir_module *m, const struct ir_instr *instr, uint32_t first)
{
    return operands_are(m, instr, first, NUMBER);
}

static uint32_t extended_operand_count(enum GLSLstd450 op)
{
    switch (op) {
    case GLSLstd450FClamp:
    case GLSLstd450UClamp:
    case GLSLstd450SClamp:
    case GLSLstd450NClamp:
    case GLSLstd450FMix:
    case GLSLstd450SmoothStep:
    case GLSLstd450Fma:
    case GLSLstd450FaceForward:
    case GLSLstd450Refract:
        return 3;
    case GLSLstd450Atan2:
    case GLSLstd450Pow:
    case GLSLstd450Modf:
    case GLSLstd450Step:
    case GLSLstd450Frexp:
    case GLSLstd450Ldexp:
    case GLSLstd450Distance:
    case GLSLstd450Cross:
    case GLSLstd450Reflect:
    case GLSLstd450InterpolateAtSample:
    case GLSLstd450InterpolateAtOffset:
    case GLSLstd450NMin:
    case GLSLstd450NMax:
        return 2;
    default:
        return op >= GLSLstd450FMin && op <= GLSLstd450SMax ? 2 : 1;
    }
}

static bool extended_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t op = instr->args[1];
    if (!op || op >= GLSLstd450Count || op == GLSLstd450IMix ||
        instr->count != 2 + extended_operand_count(op))
        return false;
    if (ir_accessed_pointer(instr))
        return ir_storage(m, instr->args[2]) == SpvStorageClassInput && numbers_from(m, instr, 3);
    if (op == GLSLstd450Modf || op == GLSLstd450Frexp)
        return operand_is(m, instr, 2, instr->type) &&
               ir_width(m, instr->type) == ir_width(m, ir_pointee(m, instr->args[3]));
    if (op == GLSLstd450ModfStruct || op == GLSLstd450FrexpStruct)
        return ir_op_of(m, instr->type) == SpvOpTypeStruct && ir_part_count(m, instr->type) == 2 &&
               numbers_from(m, instr, 2);
    return scalar_bit(m, instr->type) != BOOL && numbers_from(m, instr, 2);
}

static bool image_operation_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    for (uint32_t i = 1; i < instr->count; i++) {
        /* The offsets of a gather come as an array. */
        if (ir_operand_kind(instr->op, i) == OPERAND_VALUE &&
            !ir_is_array(m, operand_type(m, instr, i)) &&
            scalar_bit(m, operand_type(m, instr, i)) == BOOL)
            return false;
    }
    return ir_is_rooted(m, operand_type(m, instr, 0)) &&
           (!instr->type || instr->op == SpvOpImage || scalar_bit(m, instr->type) != BOOL);
}

static bool arithmetic_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    SpvOp op = instr->op;
    uint32_t type = instr->type;
    if (op >= SpvOpIAddCarry && op <= SpvOpSMulExtended)
        return ir_op_of(m, type) == SpvOpTypeStruct && ir_part_count(m, type) == 2 &&
               operand_is(m, instr, 0, ir_part_type(m, type, 1)) && numbers_from(m, instr, 0);

    for (const struct arithmetic *rule = arithmetic; rule < arithmetic + ARRAY_SIZE(arithmetic);
         rule++) {
        if (op >= rule->first && op <= rule->last)
            return (scalar_bit(m, type) & rule->result) &&
                   operands_are(m, instr, 0, rule->operands) &&
                   (rule->reshapes || ir_width(m, type) == ir_width(m, operand_type(m, instr, 0)));
    }
    return numbers_from(m, instr, 0);
}

static bool subgroup_operation_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t ballot = ir_vector_type(m, m->uint_type, 4);
    bool has_group_operation = ir_operand_kind(instr->op, 1) == OPERAND_LITERAL;
    uint32_t operand = 1 + has_group_operation;
    if (!is_integer(m, instr->args[0]) || !operands_are(m, instr, operand + 1, INT) ||
        (has_group_operation && instr->args[1] > SpvGroupOperationClusteredReduce))
        return false;
    if (instr->op == SpvOpGroupNonUniformElect)
        return instr->type == m->bool_type;

    uint32_t value = operand_type(m, instr, operand);
    switch (instr->op) {
    case SpvOpGroupNonUniformAll:
    case SpvOpGroupNonUniformAny:
        return instr->type == m->bool_type && value == m->bool_type;
    case SpvOpGroupNonUniformAllEqual:
        return instr->type == m->bool_type && ir_width(m, value);
    case SpvOpGroupNonUniformBallot:
        return instr->type == ballot && value == m->bool_type;
    case SpvOpGroupNonUniformInverseBallot:
    case SpvOpGroupNonUniformBallotBitExtract:
        return instr->type == m->bool_type && value == ballot;
    case SpvOpGroupNonUniformBallotBitCount:
    case SpvOpGroupNonUniformBallotFindLSB:
    case SpvOpGroupNonUniformBallotFindMSB:
        return ir_op_of(m, instr->type) == SpvOpTypeInt && value == ballot;
    default:
        return instr->type == value && ir_width(m, value);
    }
}

/* The factors are vectors, or words that hold four bytes each. */
static bool dot_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t left = operand_type(m, instr, 0), right = operand_type(m, instr, 1);
    bool packed = instr->count > ir_required_operands(instr->op);
    return ir_op_of(m, instr->type) == SpvOpTypeInt && operands_are(m, instr, 0, INT) &&
           ir_width(m, left) == ir_width(m, right) && packed == (ir_width(m, left) == 1) &&
           ir_scalar_bytes(m, left) == ir_scalar_bytes(m, right) &&
           (!packed || ir_scalar_bytes(m, left) == 4) &&
           (instr->op < SpvOpSDotAccSat || operand_is(m, instr, 2, instr->type));
}

static bool is_address(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    return def->op == SpvOpTypePointer && def->args[0] == SpvStorageClassPhysicalStorageBuffer;
}

static uint32_t cast_bytes(struct ir_module *m, uint32_t type)
{
    return is_address(m, type) ? sizeof(VkDeviceAddress) : ir_size_bytes(m, type);
}

static bool can_be_chosen(struct ir_module *m, uint32_t type)
{
    return ir_op_of(m, type) != SpvOpTypePointer || ir_is_pointer_value(m, type);
}

static bool pointer_comparison_agrees(struct ir_module *m, const struct ir_instr *instr)
{
    uint32_t pointer = operand_type(m, instr, 0);
    return ir_is_pointer_value(m, pointer) && operand_is(m, instr, 1, pointer) &&
           (instr->op == SpvOpPtrDiff ? is_integer(m, instr->id) : instr->type == m->bool_type);
}

static bool is_value_type(struct ir_module *m, uint32_t type)
{
    SpvOp op = ir_op_of(m, type);
    return op != SpvOpTypeVoid && op != SpvOpTypeFunction && op != SpvOpTypeRuntimeArray;
}

bool ir_types_agree(struct ir_module *m, const struct ir_instr *instr)
{
    const uint32_t *args = instr->args;
    uint32_t type = instr->type;
    if (type && instr->op != SpvOpFunctionCall && !is_value_type(m, type))
        return false;

    switch (instr->op) {
    case SpvOpVariable:
        return args[0] == SpvStorageClassFunction && ir_storage(m, instr->id) == args[0] &&
               (instr->count == 1 || operand_is(m, instr, 1, ir_pointee(m, instr->id)));
    case SpvOpLoad:
        return same_shape(m, type, ir_pointee(m, args[0]));
    case SpvOpStore:
        return operand_is(m, instr, 1, ir_pointee(m, args[0]));
    case SpvOpCopyMemory:
        return same_shape(m, ir_pointee(m, args[0]), ir_pointee(m, args[1]));
    case SpvOpAccessChain:
        return chain_agrees(m, instr);
    case SpvOpPtrAccessChain:
        return ir_is_pointer_value(m, type) && chain_agrees(m, instr);
    case SpvOpConvertPtrToU:
        return is_address(m, operand_type(m, instr, 0)) && is_integer(m, instr->id);
    case SpvOpConvertUToPtr:
        return is_address(m, type) && is_integer(m, args[0]);
    case SpvOpPtrEqual:
    case SpvOpPtrNotEqual:
    case SpvOpPtrDiff:
        return pointer_comparison_agrees(m, instr);
    case SpvOpArrayLength:
        return ir_op_of(m, ir_part_type(m, ir_pointee(m, args[0]), args[1])) ==
               SpvOpTypeRuntimeArray;
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
        return operand_is(m, instr, 0, type);
    case SpvOpCompositeConstruct:
        return construction_agrees(m, instr);
    case SpvOpCompositeExtract:
        return same_shape(m, type, selected_type(m, instr, 1));
    case SpvOpCompositeInsert:
        return operand_is(m, instr, 0, selected_type(m, instr, 2)) && operand_is(m, instr, 1, type);
    case SpvOpVectorShuffle:
        return shuffle_agrees(m, instr);
    case SpvOpSelect:
        return ir_scalar_type(m, operand_type(m, instr, 0)) == m->bool_type &&
               operand_is(m, instr, 1, type) && operand_is(m, instr, 2, type) &&
               can_be_chosen(m, type);
    case SpvOpPhi:
        return instr->count % 2 == 0 && can_be_chosen(m, type);
    case SpvOpFunctionCall:
        return call_agrees(m, instr);
    case SpvOpReturn:
        return instr->function->body.type == m->void_type;
    case SpvOpReturnValue:
        return operand_is(m, instr, 0, instr->function->body.type) &&
               is_value_type(m, operand_type(m, instr, 0));
    case SpvOpBranchConditional:
        return operand_is(m, instr, 0, m->bool_type);
    case SpvOpSwitch:
        return is_integer(m, args[0]) && ir_scalar_bytes(m, operand_type(m, instr, 0)) == 4 &&
               instr->count % 2 == 0;
    case SpvOpExtInst:
        return extended_agrees(m, instr);
    case SpvOpSampledImage:
        return ir_op_of(m, type) == SpvOpTypeSampledImage;
    case SpvOpImageTexelPointer:
        return ir_storage(m, instr->id) == SpvStorageClassImage && numbers_from(m, instr, 1);
    case SpvOpBitcast:
        return cast_bytes(m, type) == cast_bytes(m, operand_type(m, instr, 0));
    case SpvOpIsHelperInvocationEXT:
        return type == m->bool_type && m->model == SpvExecutionModelFragment;
    case SpvOpDemoteToHelperInvocation:
        return m->model == SpvExecutionModelFragment;
    case SpvOpEmitStreamVertex:
    case SpvOpEndStreamPrimitive:
        return is_integer(m, args[0]) && ir_is_constant(m, args[0]);
    default:
        break;
    }

    if (ir_is_subgroup_operation(instr->op))
        return subgroup_operation_agrees(m, instr);
    if (ir_is_integer_dot(instr->op))
        return dot_agrees(m, instr);
    if (ir_is_atomic(instr->op))
        return ir_op_of(m, ir_pointee(m, args[0])) == SpvOpTypeInt &&
               ir_scalar_bytes(m, ir_pointee(m, args[0])) == 4 &&
               (!type || type == ir_pointee(m, args[0])) && numbers_from(m, instr, 1);
    if (instr->op >= SpvOpImageSampleImplicitLod && instr->op <= SpvOpImageQuerySamples)
        return image_operation_agrees(m, instr);
    return arithmetic_agrees(m, instr);
}

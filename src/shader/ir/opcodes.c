#define SPV_ENABLE_UTILITY_CODE
#include <string.h>

#include "shader/ir/opcodes.h"

extern inline void SpvHasResultAndType(SpvOp opcode, bool *hasResult, bool *hasResultType);

/* A signature has a letter of ir_operand for each operand after the result. Those after '?' are
 * optional, those after '*' repeat, and '.' stands for hints that are dropped. */
static const struct opcode_range {
    SpvOp first, last;
    const char *signature;
} ranges[] = {
    {SpvOpUndef, SpvOpUndef, ""},
    {SpvOpExtInst, SpvOpExtInst, "llv*v"},
    {SpvOpTypeVoid, SpvOpTypeBool, ""},
    {SpvOpTypeInt, SpvOpTypeInt, "ll"},
    {SpvOpTypeFloat, SpvOpTypeFloat, "l"},
    {SpvOpTypeVector, SpvOpTypeMatrix, "tl"},
    {SpvOpTypeImage, SpvOpTypeImage, "tllllll."},
    {SpvOpTypeSampler, SpvOpTypeSampler, ""},
    {SpvOpTypeSampledImage, SpvOpTypeSampledImage, "t"},
    {SpvOpTypeArray, SpvOpTypeArray, "tv"},
    {SpvOpTypeRuntimeArray, SpvOpTypeRuntimeArray, "t"},
    {SpvOpTypeStruct, SpvOpTypeStruct, "*t"},
    {SpvOpTypePointer, SpvOpTypePointer, "lt"},
    {SpvOpTypeFunction, SpvOpTypeFunction, "t*t"},
    {SpvOpConstantTrue, SpvOpConstantFalse, ""},
    {SpvOpConstant, SpvOpConstant, "l?l"},
    {SpvOpConstantComposite, SpvOpConstantComposite, "*v"},
    {SpvOpConstantNull, SpvOpConstantNull, ""},
    {SpvOpSpecConstantTrue, SpvOpSpecConstantFalse, ""},
    {SpvOpSpecConstant, SpvOpSpecConstant, "l?l"},
    {SpvOpSpecConstantComposite, SpvOpSpecConstantComposite, "*v"},
    {SpvOpSpecConstantOp, SpvOpSpecConstantOp, "l*l"},
    {SpvOpFunction, SpvOpFunction, "lt"},
    {SpvOpFunctionParameter, SpvOpFunctionEnd, ""},
    {SpvOpFunctionCall, SpvOpFunctionCall, "f*v"},
    {SpvOpVariable, SpvOpVariable, "l?v"},
    {SpvOpImageTexelPointer, SpvOpImageTexelPointer, "vvv"},
    {SpvOpLoad, SpvOpLoad, "v."},
    {SpvOpStore, SpvOpCopyMemory, "vv."},
    {SpvOpAccessChain, SpvOpInBoundsAccessChain, "v*v"},
    {SpvOpPtrAccessChain, SpvOpPtrAccessChain, "vv*v"},
    {SpvOpArrayLength, SpvOpArrayLength, "vl"},
    {SpvOpVectorExtractDynamic, SpvOpVectorExtractDynamic, "vv"},
    {SpvOpVectorInsertDynamic, SpvOpVectorInsertDynamic, "vvv"},
    {SpvOpVectorShuffle, SpvOpVectorShuffle, "vv*l"},
    {SpvOpCompositeConstruct, SpvOpCompositeConstruct, "*v"},
    {SpvOpCompositeExtract, SpvOpCompositeExtract, "v*l"},
    {SpvOpCompositeInsert, SpvOpCompositeInsert, "vv*l"},
    {SpvOpCopyObject, SpvOpTranspose, "v"},
    {SpvOpSampledImage, SpvOpSampledImage, "vv"},
    {SpvOpImageSampleImplicitLod, SpvOpImageSampleExplicitLod, "vv?l*v"},
    {SpvOpImageSampleDrefImplicitLod, SpvOpImageSampleDrefExplicitLod, "vvv?l*v"},
    {SpvOpImageSampleProjImplicitLod, SpvOpImageSampleProjExplicitLod, "vv?l*v"},
    {SpvOpImageSampleProjDrefImplicitLod, SpvOpImageSampleProjDrefExplicitLod, "vvv?l*v"},
    {SpvOpImageFetch, SpvOpImageFetch, "vv?l*v"},
    {SpvOpImageGather, SpvOpImageDrefGather, "vvv?l*v"},
    {SpvOpImageRead, SpvOpImageRead, "vv?l*v"},
    {SpvOpImageWrite, SpvOpImageWrite, "vvv?l*v"},
    {SpvOpImage, SpvOpImage, "v"},
    {SpvOpImageQuerySizeLod, SpvOpImageQuerySizeLod, "vv"},
    {SpvOpImageQuerySize, SpvOpImageQuerySize, "v"},
    {SpvOpImageQueryLod, SpvOpImageQueryLod, "vv"},
    {SpvOpImageQueryLevels, SpvOpImageQuerySamples, "v"},
    {SpvOpConvertFToU, SpvOpConvertPtrToU, "v"},
    {SpvOpConvertUToPtr, SpvOpConvertUToPtr, "v"},
    {SpvOpBitcast, SpvOpBitcast, "v"},
    {SpvOpSNegate, SpvOpFNegate, "v"},
    {SpvOpIAdd, SpvOpSMulExtended, "vv"},
    {SpvOpAny, SpvOpIsInf, "v"},
    {SpvOpLogicalEqual, SpvOpLogicalAnd, "vv"},
    {SpvOpLogicalNot, SpvOpLogicalNot, "v"},
    {SpvOpSelect, SpvOpSelect, "vvv"},
    {SpvOpIEqual, SpvOpFUnordGreaterThanEqual, "vv"},
    {SpvOpShiftRightLogical, SpvOpBitwiseAnd, "vv"},
    {SpvOpNot, SpvOpNot, "v"},
    {SpvOpBitFieldInsert, SpvOpBitFieldInsert, "vvvv"},
    {SpvOpBitFieldSExtract, SpvOpBitFieldUExtract, "vvv"},
    {SpvOpBitReverse, SpvOpBitCount, "v"},
    {SpvOpDPdx, SpvOpFwidthCoarse, "v"},
    {SpvOpEmitVertex, SpvOpEndPrimitive, ""},
    {SpvOpEmitStreamVertex, SpvOpEndStreamPrimitive, "v"},
    {SpvOpControlBarrier, SpvOpControlBarrier, "vvv"},
    {SpvOpMemoryBarrier, SpvOpMemoryBarrier, "vv"},
    {SpvOpAtomicLoad, SpvOpAtomicLoad, "vvv"},
    {SpvOpAtomicStore, SpvOpAtomicExchange, "vvvv"},
    {SpvOpAtomicCompareExchange, SpvOpAtomicCompareExchange, "vvvvvv"},
    {SpvOpAtomicIIncrement, SpvOpAtomicIDecrement, "vvv"},
    {SpvOpAtomicIAdd, SpvOpAtomicXor, "vvvv"},
    {SpvOpPhi, SpvOpPhi, "*pb"},
    {SpvOpLoopMerge, SpvOpLoopMerge, "bbl."},
    {SpvOpSelectionMerge, SpvOpSelectionMerge, "bl"},
    {SpvOpLabel, SpvOpLabel, ""},
    {SpvOpBranch, SpvOpBranch, "b"},
    {SpvOpBranchConditional, SpvOpBranchConditional, "vbb."},
    {SpvOpSwitch, SpvOpSwitch, "vb*lb"},
    {SpvOpKill, SpvOpReturn, ""},
    {SpvOpReturnValue, SpvOpReturnValue, "v"},
    {SpvOpUnreachable, SpvOpUnreachable, ""},
    {SpvOpGroupNonUniformElect, SpvOpGroupNonUniformElect, "v"},
    {SpvOpGroupNonUniformAll, SpvOpGroupNonUniformAllEqual, "vv"},
    {SpvOpGroupNonUniformBroadcast, SpvOpGroupNonUniformBroadcast, "vvv"},
    {SpvOpGroupNonUniformBroadcastFirst, SpvOpGroupNonUniformInverseBallot, "vv"},
    {SpvOpGroupNonUniformBallotBitExtract, SpvOpGroupNonUniformBallotBitExtract, "vvv"},
    {SpvOpGroupNonUniformBallotBitCount, SpvOpGroupNonUniformBallotBitCount, "vlv"},
    {SpvOpGroupNonUniformBallotFindLSB, SpvOpGroupNonUniformBallotFindMSB, "vv"},
    {SpvOpGroupNonUniformShuffle, SpvOpGroupNonUniformShuffleDown, "vvv"},
    {SpvOpGroupNonUniformIAdd, SpvOpGroupNonUniformLogicalXor, "vlv?v"},
    {SpvOpGroupNonUniformQuadBroadcast, SpvOpGroupNonUniformQuadSwap, "vvv"},
    {SpvOpCopyLogical, SpvOpCopyLogical, "v"},
    {SpvOpPtrEqual, SpvOpPtrDiff, "vv"},
    {SpvOpTerminateInvocation, SpvOpTerminateInvocation, ""},
    {SpvOpSubgroupFirstInvocationKHR, SpvOpSubgroupFirstInvocationKHR, "v"},
    {SpvOpGroupNonUniformRotateKHR, SpvOpGroupNonUniformRotateKHR, "vvv?v"},
    {SpvOpSDot, SpvOpSUDot, "vv?l"},
    {SpvOpSDotAccSat, SpvOpSUDotAccSat, "vvv?l"},
    {SpvOpDemoteToHelperInvocation, SpvOpIsHelperInvocationEXT, ""},
    {SpvOpExpectKHR, SpvOpExpectKHR, "vv"},
};

/* The ranges are sorted. */
static const char *signature_of(SpvOp op)
{
    size_t low = 0, high = ARRAY_SIZE(ranges);
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (op < ranges[middle].first)
            high = middle;
        else if (op > ranges[middle].last)
            low = middle + 1;
        else
            return ranges[middle].signature;
    }
    return NULL;
}

bool ir_is_supported(SpvOp op)
{
    /* Only the passes may use that one. */
    return signature_of(op) && op != SpvOpSubgroupFirstInvocationKHR;
}

uint32_t ir_required_operands(SpvOp op)
{
    return (uint32_t)strcspn(signature_of(op), "?*.");
}

enum ir_operand ir_operand_kind(SpvOp op, uint32_t index)
{
    for (const char *letter = signature_of(op);; letter++) {
        if (*letter == '*')
            return (enum ir_operand)letter[1 + index % strlen(letter + 1)];
        if (*letter == '?')
            continue;
        if (*letter == OPERAND_NONE || *letter == OPERAND_IGNORED || index-- == 0)
            return (enum ir_operand)letter[0];
    }
}

bool ir_has_result(SpvOp op)
{
    bool result, type;
    SpvHasResultAndType(op, &result, &type);
    return result;
}

bool ir_has_type(SpvOp op)
{
    bool result, type;
    SpvHasResultAndType(op, &result, &type);
    return type;
}

bool ir_is_type(SpvOp op)
{
    return op >= SpvOpTypeVoid && op <= SpvOpTypeFunction;
}

bool ir_is_terminator(SpvOp op)
{
    return (op >= SpvOpBranch && op <= SpvOpUnreachable) || op == SpvOpTerminateInvocation;
}

bool ir_is_subgroup_operation(SpvOp op)
{
    return (op >= SpvOpGroupNonUniformElect && op <= SpvOpGroupNonUniformQuadSwap) ||
           op == SpvOpGroupNonUniformRotateKHR;
}

bool ir_is_integer_dot(SpvOp op)
{
    return op >= SpvOpSDot && op <= SpvOpSUDotAccSat;
}

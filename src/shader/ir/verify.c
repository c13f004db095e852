#include "shader/ir/verify.h"
#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/path.h"
#include "shader/ir/types.h"
#include "shader/ir/verify_flow.h"
#include "shader/ir/verify_types.h"

#define CALLING UINT32_MAX

static bool is_scalar(struct ir_module *m, uint32_t type)
{
    SpvOp op = ir_op_of(m, type);
    return op == SpvOpTypeBool || op == SpvOpTypeInt || op == SpvOpTypeFloat;
}

static bool is_data(struct ir_module *m, uint32_t type)
{
    return is_scalar(m, type) || ir_op_of(m, type) == SpvOpTypeVector || ir_is_aggregate(m, type) ||
           ir_is_pointer_value(m, type);
}

static bool parts_fit(struct ir_module *m, const struct ir_instr *composite)
{
    if (composite->count != ir_part_count(m, composite->type))
        return false;
    for (uint32_t i = 0; i < composite->count; i++) {
        if (!ir_is_constant(m, composite->args[i]) ||
            ir_type_of(m, composite->args[i]) != ir_part_type(m, composite->type, i))
            return false;
    }
    return true;
}

static bool members_are_data(struct ir_module *m, const struct ir_instr *type)
{
    for (uint32_t i = 0; i < type->count; i++) {
        if (!is_data(m, type->args[i]))
            return false;
    }
    return true;
}

static bool global_is_valid(struct ir_module *m, const struct ir_instr *instr)
{
    const uint32_t *args = instr->args;
    switch (instr->op) {
    case SpvOpTypeInt:
        return (args[0] == 8 || args[0] == 16 || args[0] == 32 || args[0] == 64) && args[1] <= 1;
    case SpvOpTypeFloat:
        return args[0] == 16 || args[0] == 32 || args[0] == 64;
    case SpvOpTypeVector:
        return is_scalar(m, args[0]) && args[1] >= 2 && args[1] <= 4;
    case SpvOpTypeMatrix:
        return ir_width(m, args[0]) > 1 && args[1] >= 2 && args[1] <= 4;
    case SpvOpTypeImage:
        return ir_width(m, args[IMAGE_SAMPLED_TYPE]) == 1 &&
               !ir_is_narrow(m, args[IMAGE_SAMPLED_TYPE]) && args[IMAGE_DIM] <= SpvDimSubpassData &&
               args[IMAGE_ARRAYED] <= 1 && args[IMAGE_MULTISAMPLED] <= 1 &&
               args[IMAGE_FORMAT] <= SpvImageFormatR8ui;
    case SpvOpTypeSampledImage:
        return ir_op_of(m, args[0]) == SpvOpTypeImage;
    case SpvOpTypeArray:
        if (ir_part_count(m, instr->id) - 1 >= INT32_MAX)
            return false;
        /* fall through */
    case SpvOpTypeRuntimeArray:
        return is_data(m, args[0]) ||
               (ir_is_rooted(m, args[0]) && ir_op_of(m, args[0]) != SpvOpTypePointer);
    case SpvOpTypeStruct:
        return members_are_data(m, instr);
    case SpvOpConstantTrue:
    case SpvOpConstantFalse:
        return instr->type == m->bool_type;
    case SpvOpConstant:
        return is_scalar(m, instr->type) && instr->count == ir_word_count(m, instr->type);
    case SpvOpConstantComposite:
        return parts_fit(m, instr);
    case SpvOpVariable:
        return args[0] == ir_storage(m, instr->id) && args[0] != SpvStorageClassFunction &&
               args[0] != SpvStorageClassPhysicalStorageBuffer &&
               (instr->count == 1 || ir_type_of(m, args[1]) == ir_pointee(m, instr->id));
    default:
        return true;
    }
}

void ir_verify_global(struct ir_module *m, const struct ir_instr *instr)
{
    if (!global_is_valid(m, instr))
        ir_fail(m, "a declaration with opcode %u is invalid or not supported", instr->op);
}

static bool later_operand_is_valid(struct ir_module *m, const struct ir_instr *instr,
                                   uint32_t index)
{
    enum ir_operand kind = ir_operand_kind(instr->op, index);
    if (kind != OPERAND_BLOCK && kind != OPERAND_FUNCTION && kind != OPERAND_LATER_VALUE)
        return true;

    const struct ir_instr *def = ir_def(m, instr->args[index]);
    if (kind == OPERAND_FUNCTION || def->op == SpvOpFunction)
        return kind == OPERAND_FUNCTION && def->op == SpvOpFunction;
    if (def->function && def->function != instr->function)
        return false;
    return kind == OPERAND_BLOCK ? def->op == SpvOpLabel : def->type == instr->type;
}

static bool is_in_place(const struct ir_instr *instr)
{
    SpvOp before = instr->prev->op;
    bool in_header = before == SpvOpFunction || before == SpvOpFunctionParameter;
    if (instr->op == SpvOpFunctionParameter)
        return in_header;
    if (instr->op == SpvOpLabel)
        return in_header || ir_is_terminator(before);
    if (before == SpvOpLoopMerge)
        return instr->op == SpvOpBranch || instr->op == SpvOpBranchConditional;
    if (before == SpvOpSelectionMerge)
        return instr->op == SpvOpSwitch || instr->op == SpvOpBranchConditional;
    if (instr->op == SpvOpPhi)
        return before == SpvOpLabel || before == SpvOpPhi;
    return !in_header && !ir_is_terminator(before);
}

static void verify_function(struct ir_module *m, struct ir_function *function, uint32_t depth)
{
    if (function->call_depth == CALLING)
        ir_fail(m, "function %u is recursive", function->body.id);
    if (depth + function->call_depth > IR_MAX_NESTING)
        ir_fail(m, "calls nest more than %u deep", IR_MAX_NESTING);
    if (function->call_depth)
        return;

    const struct ir_instr *body = &function->body;
    if (!ir_is_terminator(body->prev->op))
        ir_fail(m, "function %u does not end with a whole block", body->id);

    uint32_t deepest = 0;
    function->call_depth = CALLING;
    for (const struct ir_instr *instr = body->next; instr != body; instr = instr->next) {
        bool valid = is_in_place(instr);
        for (uint32_t i = 0; i < instr->count; i++)
            valid = valid && later_operand_is_valid(m, instr, i);
        if (!valid || !ir_types_agree(m, instr))
            ir_fail(m, "an instruction with opcode %u is invalid", instr->op);
        if (instr->op == SpvOpFunctionCall) {
            struct ir_function *callee = ir_def(m, instr->args[0])->function;
            verify_function(m, callee, depth + 1);
            deepest = MAX(deepest, callee->call_depth);
        }
    }
    ir_verify_flow(m, function);
    function->call_depth = deepest + 1;
}

void ir_verify_function(struct ir_module *m, struct ir_function *function)
{
    verify_function(m, function, 0);
}

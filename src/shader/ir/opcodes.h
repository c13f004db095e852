/* The instructions that a module may use, and what their operands are. */
#pragma once

#include "shader/ir/ir.h"

enum ir_operand {
    OPERAND_NONE = '\0',
    OPERAND_LITERAL = 'l',
    OPERAND_TYPE = 't',
    OPERAND_VALUE = 'v',
    OPERAND_LATER_VALUE = 'p', /* of a phi */
    OPERAND_BLOCK = 'b',
    OPERAND_FUNCTION = 'f',
    OPERAND_IGNORED = '.',
};

bool ir_is_supported(SpvOp op);
uint32_t ir_required_operands(SpvOp op);
enum ir_operand ir_operand_kind(SpvOp op, uint32_t index);
bool ir_has_result(SpvOp op);
bool ir_has_type(SpvOp op);
bool ir_is_type(SpvOp op);
bool ir_is_terminator(SpvOp op);
bool ir_is_subgroup_operation(SpvOp op);
bool ir_is_integer_dot(SpvOp op);

/* Whether an instruction's operands have types that suit it. SPIRV-Cross takes that on trust. */
#pragma once

#include "shader/ir/ir.h"

bool ir_types_agree(struct ir_module *m, const struct ir_instr *instr);

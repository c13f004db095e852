/* The rules of SPIR-V that the passes and SPIRV-Cross rely on for their own safety. */
#pragma once

#include "shader/ir/ir.h"

void ir_verify_global(struct ir_module *m, const struct ir_instr *instr);
/* Verifies what the function calls too. */
void ir_verify_function(struct ir_module *m, struct ir_function *function);

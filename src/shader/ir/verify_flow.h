/* Whether a function's control flow is structured. SPIRV-Cross would loop or crash if not. */
#pragma once

#include "shader/ir/ir.h"

void ir_verify_flow(struct ir_module *m, const struct ir_function *function);

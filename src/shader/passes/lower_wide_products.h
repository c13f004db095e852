/* Products of twice the width, by long multiplication. GLSL's own functions take 32 bits only, and
 * in Mesa 22 they crash llvmpipe or give zero. */
#pragma once

#include "shader/passes/translation.h"

void lower_extended_product(struct ir_module *m, struct ir_instr *instr);

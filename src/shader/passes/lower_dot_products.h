/* Integer dot products, which GLSL lacks, as products and sums. */
#pragma once

#include "shader/ir/edit.h"

void lower_dot_product(struct ir_module *m, struct ir_instr *instr);

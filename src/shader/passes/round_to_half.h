/* Rounds floats to values that a half can hold. GLSL's packHalf2x16 may round either way. */
#pragma once

#include "shader/ir/edit.h"

/* Takes a scalar, a vector or a matrix of 32 bits, or a scalar or a vector of 64. Gives 32. */
uint32_t round_to_half(struct ir_module *m, uint32_t value, bool toward_zero);

/* Float controls. GLSL lets a compiler assume that no NaN, infinity or negative zero occurs. It
 * cannot act on that where results are `precise` and it does not see such constants. */
#pragma once

#include "shader/passes/translation.h"

void keep_special_floats(struct stage *s);

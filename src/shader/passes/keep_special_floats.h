/* Float controls. GLSL lets a compiler assume that no NaN, infinity or negative zero occurs. It
 * cannot act on that where results are `precise` and it does not see such constants. */
#pragma once

#include "shader/passes/translation.h"

void keep_special_floats(struct stage *s);
/* SPIRV-Cross writes a constant double that is not finite as a 64-bit integer, which GL may lack.
 */
void spell_special_doubles(struct stage *s);

/* Mesa nests each case of a switch inside the one before, and llvmpipe crashes at a depth of 80. So
 * a long switch becomes several in a row. That is done on the text, where the cases stand apart. */
#pragma once

#include "shader/passes/translation.h"

/* Has a long switch read its selector from a variable, which none of its cases can change. */
void steady_selector(struct ir_module *m, struct ir_instr *branch);
/* Returns new text from malloc, or NULL. */
char *split_long_switches(const char *glsl);

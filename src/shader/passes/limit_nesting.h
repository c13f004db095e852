/* Mesa nests all that follows a case, an early return or a `continue` one level deeper, and adds up
 * the levels across calls. llvmpipe crashes at 80. So the deepest functions are flattened. */
#pragma once

#include "shader/ir/edit.h"

void limit_nesting(struct ir_module *m);

/* Mesa's asin and acos are off by up to 4e-4 wherever they are. Vulkan bounds the relative error.
 */
#pragma once

#include "shader/ir/edit.h"

void lower_arcsine(struct ir_module *m, struct ir_instr *instr);

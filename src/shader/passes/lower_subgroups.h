/* A subgroup is one invocation, so each operation is about the invocation's own value. */
#pragma once

#include "shader/ir/edit.h"

void lower_subgroup_operation(struct ir_module *m, struct ir_instr *instr);
void lower_subgroup_barrier(struct ir_module *m, struct ir_instr *barrier);
/* A mask of the subgroup's invocations, from a boolean that says whether the one is in it. */
uint32_t subgroup_mask(struct ir_module *m, uint32_t member);

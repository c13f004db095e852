/* Finds every use of a descriptor, and groups the uses into as few declarations as can be. */
#pragma once

#include "shader/passes/declaration.h"

void collect_resources(struct stage *s);
void lower_resources(struct stage *s);

/* The instruction that holds an image operation's image and coordinate. For an atomic that is its
 * texel pointer. NULL if the instruction is no image operation. */
struct ir_instr *image_operation(struct ir_module *m, struct ir_instr *instr);
bool can_use_handles(const struct stage *s, const struct declaration *declaration);

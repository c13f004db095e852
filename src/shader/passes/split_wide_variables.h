/* Keeps 64-bit numbers out of memory: a variable holds each as two words. The shapes of the types
 * stay, so access chains keep their indices. */
#pragma once

#include "shader/ir/edit.h"

bool holds_wide_numbers(struct ir_module *m, uint32_t type);
/* For local, private and shared variables. Blocks are lowered to words instead. */
void split_wide_variables(struct ir_module *m);

/* Rewrites a function as a row of `if (next == n) { block n; next = ...; }`. Loops stay loops, so
 * invocations meet again wherever they did before. */
#pragma once

#include "shader/passes/order_blocks.h"

void flatten_flow(struct ir_module *m, struct ir_function *function);

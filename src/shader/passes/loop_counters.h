/* The values of a `for` loop's counter, where its start, its step and its bound are constants. */
#pragma once

#include "shader/passes/trace_values.h"

/* NULL unless the instruction is the phi of such a counter, or a load of one inside its loop. */
const struct choices *trace_loop_counter(struct tracer *tracer, const struct ir_instr *def);

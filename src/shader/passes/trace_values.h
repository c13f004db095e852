/* Follows an integer or a boolean back through variables, calls and loops, to the few terms that it
 * may equal. */
#pragma once

#include "shader/passes/reachable_code.h"
#include "shader/passes/terms.h"

/* It holds until the module is edited. */
struct tracer {
    struct stage *s;
    struct code_map code;
    struct ir_map known;
    uint32_t depth;
};

/* Finds the dead code too. */
void tracer_init(struct tracer *tracer, struct stage *s);
const struct choices *trace_value(struct tracer *tracer, uint32_t id);

/* Whether two values are equal, whatever they are. */
bool is_same_value(struct ir_module *m, uint32_t one, uint32_t other);

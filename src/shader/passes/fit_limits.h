/* Makes the declarations fit GL's limits, by moving some to another kind of slot or to handles. */
#pragma once

#include "shader/passes/declaration.h"

void fit_limits(struct translation *t);

_Noreturn void fail_limit(struct stage *s, const char *who, uint64_t count,
                          enum slot_class slot_class, uint32_t limit);

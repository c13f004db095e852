/* Makes the declarations fit GL's limits. The cheap ways move one to another kind of slot or to
 * handles; the slow ones are in share_slots.h. */
#pragma once

#include "shader/passes/declaration.h"

void fit_limits(struct translation *t);

bool takes_only_constants(const struct stage *s, enum slot_class slot_class);

/* Starts the translation again with narrowing, unless this is that second try. */
void try_narrowing(struct stage *s);
/* The same, and after the second try it fails. The binding is the one that takes most. */
_Noreturn void fail_limit(struct stage *s, const char *who, uint64_t count,
                          enum slot_class slot_class, uint32_t limit, uint32_t binding);

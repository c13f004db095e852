/* Lets the first load in a block stand for those that repeat it, and likewise the steps to it.
 *
 * `a.next.x + a.next.y` loads the address twice. GL's compiler could not tell that the two searches
 * for its window are the same. */
#pragma once

#include "shader/ir/edit.h"

void merge_repeats(struct ir_module *m);

/* Lets the first load in a stretch of blocks stand for those that repeat it, and likewise the steps
 * to it.
 *
 * `a.next.x + a.next.y` loads the address twice. GL's compiler could not tell that the two searches
 * for its window are the same. */
#pragma once

#include "shader/ir/edit.h"

void merge_repeats(struct ir_module *m, const uint32_t *stretches);

/* By label: the first block of its stretch. A block and the merge of its selection are in one, so
 * the values of an earlier block of a stretch can be used in a later. */
const uint32_t *find_stretches(struct ir_module *m);

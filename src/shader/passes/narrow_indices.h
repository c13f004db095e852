/* Leaves a shader only the descriptors that it can reach. Uses in dead code go, and an index that
 * has few possible values becomes a choice among constants and selectors. */
#pragma once

#include "shader/passes/declaration.h"

void narrow_indices(struct stage *s);

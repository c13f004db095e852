/* For block_loads_compile_slowly: a long run of loads or stores of words becomes a loop with one.
 * Their indices and values pass through an array. It runs once the resources are lowered. */
#pragma once

#include "shader/passes/translation.h"

void roll_accesses(struct stage *s);

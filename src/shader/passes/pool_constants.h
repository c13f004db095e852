/* Moves large constant tables, and the constants of a shader that has thousands, into one uniform
 * array of packed words that has them as its initializer. */
#pragma once

#include "shader/passes/translation.h"

void pool_constants(struct stage *s);

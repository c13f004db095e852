/* Makes each device address and variable pointer a pair of words, and each access through one an
 * access to a variable. */
#pragma once

#include "shader/passes/translation.h"

void lower_pointers(struct stage *s);

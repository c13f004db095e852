/* Finds every use of a descriptor, and later lowers each onto its declaration. */
#pragma once

#include "shader/passes/declaration.h"

void collect_resources(struct stage *s);
void lower_resources(struct stage *s);

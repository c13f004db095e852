/* Keeps a load from a storage block ahead of a store through another block that may alias it. */
#pragma once

#include "shader/passes/declaration.h"

/* Comes before the uses are lowered. */
void pin_loads(struct stage *s);

/* Takes every access to an input or an output apart into locations and built-ins. Blocks, structs,
 * arrays and component packing then leave no trace for GL's linker to object to. */
#pragma once

#include "shader/passes/translation.h"

void lower_interface(struct stage *s);

/* Whether an input or an output has an element for each vertex. */
bool is_arrayed(struct stage *s, uint32_t variable);

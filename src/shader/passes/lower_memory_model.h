/* Says in GLSL's terms what the Vulkan memory model says on each access: a variable is coherent if
 * any access to it is, and an atomic that releases or acquires gets a barrier on that side. */
#pragma once

#include "shader/passes/translation.h"

void lower_memory_model(struct stage *s);

/* Lists the functions that the entry point reaches. A call that passes an image, a sampler or a
 * pointer to a global gets its own copy of the function with those arguments filled in. After
 * that, every access can be traced to its variable without leaving its function. */
#pragma once

#include "shader/passes/translation.h"

void specialize_calls(struct stage *s);

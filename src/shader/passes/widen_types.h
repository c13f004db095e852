/* Replaces the types of 8 and 16 bits by those of 32, which is all that GLSL has. */
#pragma once

#include "shader/ir/edit.h"

void widen_types(struct ir_module *m);

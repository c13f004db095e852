/* The capabilities that a module may declare. */
#pragma once

#include "shader/ir/ir.h"

void ir_add_capability(struct ir_module *m, SpvCapability capability);

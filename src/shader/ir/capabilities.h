/* The capabilities that a module may declare. */
#pragma once

#include "shader/ir/ir.h"

void ir_check_capability(struct ir_module *m, SpvCapability capability);

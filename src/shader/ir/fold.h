/* Evaluates specialization constant operations, so that every later step sees plain constants. */
#pragma once

#include "shader/ir/ir.h"

/* The constant that an OpSpecConstantOp yields. */
uint32_t ir_fold(struct ir_module *m, uint32_t type, SpvOp op, const uint32_t *args,
                 uint32_t count);

/* Finds the device addresses that can only lie in the allocation that a push constant names. */
#pragma once

#include "shader/passes/translation.h"

struct address_origins;

const struct address_origins *find_address_origins(struct ir_module *m);
/* The push constant word that the address's high word equals, or SHADER_NONE. */
uint32_t pushed_origin(struct ir_module *m, const struct address_origins *origins,
                       uint32_t address);

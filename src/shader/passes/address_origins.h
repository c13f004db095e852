/* Finds the device addresses that can only lie in the allocation that a push constant names. */
#pragma once

#include "shader/passes/translation.h"

struct address_origins;

const struct address_origins *find_address_origins(struct ir_module *m);
/* The push constant word that the address's high word equals, or SHADER_NONE. */
uint32_t pushed_origin(struct ir_module *m, const struct address_origins *origins,
                       uint32_t address);

/* The address that an access's chains start from, or 0 if it is no access through one. */
uint32_t accessed_address(struct ir_module *m, const struct ir_instr *instr);
/* A bit for each origin whose address is used just as it was pushed, only with constant offsets,
 * and is sure to have the alignment. */
uint64_t pinnable_origins(struct ir_module *m, const struct address_origins *origins,
                          uint32_t alignment);

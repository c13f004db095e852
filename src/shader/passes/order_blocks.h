/* A function's reachable blocks in the order of its source text: each construct is one run, from
 * its header to just before its merge block, and only the way back to a loop's head leads up. */
#pragma once

#include "shader/ir/edit.h"

struct block {
    struct ir_instr *label, *terminator;
};

struct block_order {
    struct block *blocks;
    uint32_t count;
};

/* Also sets `block` in each instruction to its block's place, or IR_NO_MEMBER if none leads to it.
 */
struct block_order order_blocks(struct ir_module *m, struct ir_function *function);
/* The place of the block that an operand names, or IR_NO_MEMBER if it names none. */
uint32_t target_block(struct ir_module *m, const struct ir_instr *instr, uint32_t operand);

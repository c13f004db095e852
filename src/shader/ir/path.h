/* Follows pointers and opaque values back to their variables. */
#pragma once

#include "shader/ir/ir.h"

struct ir_path {
    uint32_t variable; /* or whatever other pointer the steps start from */
    SpvStorageClass storage;
    bool nonuniform;
    uint32_t count;
    uint32_t indices[IR_MAX_NESTING];
};

/* Whether it is an access chain or a copy. */
bool ir_is_step(const struct ir_instr *instr);
/* False unless the pointer leads into an unlowered global variable. */
bool ir_trace(struct ir_module *m, uint32_t pointer, struct ir_path *path);
/* The pointer that a load, a store, an atomic or an interpolation goes through, or 0. */
uint32_t ir_accessed_pointer(const struct ir_instr *instr);
bool ir_is_atomic(SpvOp op);
/* Whether GLSL cannot pass values of the type around: opaque ones, and pointers to globals. */
bool ir_is_rooted(struct ir_module *m, uint32_t type);
/* Repeats at the cursor the steps from a variable to a rooted value, with one index changed. */
uint32_t ir_rederive(struct ir_module *m, uint32_t value, uint32_t old_index, uint32_t new_index);
/* Replaces the instruction by a choice among copies in which the index is 0 to count - 1. */
void ir_expand_index(struct ir_module *m, struct ir_instr *instr, uint32_t index, uint32_t count);

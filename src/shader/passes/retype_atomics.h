/* Atomics on memory whose type is not the instruction's. */
#pragma once

#include "shader/passes/translation.h"

/* GLSL takes the sign of a minimum or a maximum from the memory's type, and SPIR-V does not. */
bool atomic_fits_type(struct ir_module *m, const struct ir_instr *atomic);
/* Repeats the atomic on another integer, of either sign. Returns its result, or 0 if it has none.
 */
uint32_t emit_atomic(struct ir_module *m, const struct ir_instr *atomic, uint32_t pointer);
/* Leaves the bits outside the mask alone, even while other invocations store to them. */
void emit_masked_store(struct ir_module *m, uint32_t pointer, uint32_t mask, uint32_t bits);

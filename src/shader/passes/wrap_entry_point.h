/* The entry point: its execution modes, and what runs before and after the program's own code. */
#pragma once

#include "shader/passes/translation.h"

void settle_modes(struct stage *s);
void lower_initializers(struct stage *s);
void add_epilogue(struct stage *s);

/* The stream whose vertex is complete at the instruction, or SHADER_NONE. */
uint32_t finished_stream(struct stage *s, const struct ir_instr *instr);
void discard_unless(struct ir_module *m, uint32_t condition);

/* The entry point: its execution modes, and what runs before and after the program's own code. */
#pragma once

#include "shader/passes/translation.h"

void settle_modes(struct stage *s);
void lower_initializers(struct stage *s);
void add_epilogue(struct stage *s);

/* Reads one entry point. Specialization is applied. Names, hints and debug information go. */
#pragma once

#include "shader/ir/ir.h"

/* What is wrong with the header or the instruction lengths, or NULL. */
const char *ir_check_framing(const uint32_t *words, size_t word_count);
void ir_parse(struct ir_module *m, const struct shader_source *source, SpvExecutionModel model);

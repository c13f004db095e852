/* Declares uniform and storage blocks, and points their accesses at the declarations. */
#pragma once

#include "shader/passes/declaration.h"

void lower_buffer_use(struct stage *s, const struct use *use);
/* A pointer to the use's block as an array of words, or of uvec4 if it is a uniform block. */
uint32_t word_block_pointer(struct stage *s, const struct use *use);
/* Finishes the declarations in SPIRV-Cross's text. */
void spell_volatile_blocks(char *glsl);

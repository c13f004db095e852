/* What one instruction needs of a descriptor. */
#pragma once

#include "shader/passes/declaration.h"

/* Fills in the references and the needs of use->instr. Returns false if it uses no descriptor and
 * no push constant. */
bool describe_use(struct stage *s, struct use *use);

/* SHADER_NONE unless the variable is an inline uniform block. */
uint32_t inline_binding_of(struct stage *s, uint32_t variable);

/* The instruction that holds an image operation's image and coordinate. For an atomic that is its
 * texel pointer. NULL if the instruction is no image operation. */
struct ir_instr *image_operation(struct ir_module *m, struct ir_instr *instr);

/* Ids, instruction lists and decorations. */
#pragma once

#include "shader/ir/ir.h"

void ir_module_init(struct ir_module *m, uint32_t bound);
uint32_t ir_new_id(struct ir_module *m);
struct ir_instr *ir_new_instr(struct ir_module *m, SpvOp op, uint32_t type, uint32_t id,
                              const uint32_t *args, size_t count);
struct ir_instr *ir_def(struct ir_module *m, uint32_t id);
uint32_t ir_arg(struct ir_module *m, const struct ir_instr *instr, uint32_t index);
struct ir_instr *ir_next(const struct ir_instr *instr);
void ir_remove(struct ir_instr *instr);
/* Removes the instruction. Whatever used its result now uses the value. */
void ir_replace(struct ir_module *m, struct ir_instr *instr, uint32_t value);
struct ir_function *ir_new_function(struct ir_module *m, uint32_t return_type, uint32_t id);
void ir_list_function(struct ir_module *m, struct ir_function *function);

void ir_add_decoration(struct ir_module *m, uint32_t id, struct ir_decoration decoration);
void ir_decorate(struct ir_module *m, uint32_t id, SpvDecoration kind);
void ir_decorate_with(struct ir_module *m, uint32_t id, SpvDecoration kind, uint32_t value);
bool ir_has_decoration(struct ir_module *m, uint32_t id, uint32_t member, SpvDecoration kind);
/* These two ask about the id and all its members. What is volatile is coherent too. */
bool ir_is_volatile(struct ir_module *m, uint32_t id);
bool ir_is_coherent(struct ir_module *m, uint32_t id);
uint32_t ir_decoration(struct ir_module *m, uint32_t id, uint32_t member, SpvDecoration kind,
                       uint32_t fallback);

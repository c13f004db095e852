/* Gives each declaration its slots, and finds a use's place among them. */
#pragma once

#include "shader/passes/declaration.h"

void assign_slots(struct translation *t);
/* Gives the program the interface, and copies of the slots and the selectors. */
void export_slots(struct translation *t, struct shader_program *program);

/* Returns the first of so many new words in the params. */
uint32_t take_params(struct translation *t, uint32_t count, uint32_t alignment);

/* The binding point of the declaration's first slot, or its first word in the params. */
uint32_t first_index(const struct translation *t, const struct declaration *declaration);
/* A reference's element, and a use's index into its declaration. Both are unsigned values. */
uint32_t element_of(struct ir_module *m, const struct reference *reference);
uint32_t index_in_declaration(struct ir_module *m, const struct use *use);
uint32_t load_slot_param(struct stage *s, const struct use *use);
/* The id of the byte or the layer at which a use's descriptor starts in its pool; 0 with none. */
uint32_t buffer_base(struct stage *s, const struct use *use);

const char *declaration_name(struct stage *s, const struct declaration *declaration,
                             const char *role);
/* The type is that of one slot. */
void declare_variable(struct stage *s, struct declaration *declaration, SpvStorageClass storage,
                      uint32_t type);
void qualify_memory(struct ir_module *m, uint32_t variable, const struct declaration *declaration);
uint32_t declared_pointer(struct ir_module *m, const struct use *use);

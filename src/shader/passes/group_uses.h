/* Groups a stage's uses into as few declarations as can be. */
#pragma once

#include "shader/passes/declaration.h"

void group_uses(struct stage *s);

/* Finds or adds the declaration for a use, and that of the sampler which its shader applies. */
void declare_use(struct stage *s, struct use *use);
struct declaration *add_declaration(struct stage *s, const struct declaration *declaration);

/* Whether the shader counts on seeing, through one declaration, what it stores through another. */
bool must_see_stores(struct stage *s, const struct declaration *declaration);

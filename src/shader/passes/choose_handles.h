/* Which declarations may go through bindless handles. */
#pragma once

#include "shader/passes/declaration.h"

/* Comes before the question below is asked. */
void choose_handle_shapes(struct stage *s);
bool can_use_handles(const struct stage *s, const struct declaration *declaration);

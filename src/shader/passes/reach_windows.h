/* Accesses through device addresses, as accesses to windows. */
#pragma once

#include "shader/passes/block_views.h"

/* Whether the program has a window for the allocation that the push constant word names, or can
 * still get one. */
bool reserve_pushed_window(struct translation *t, uint32_t push_word);

/* These return the access's result, or 0. */
uint32_t access_pushed_window(struct stage *s, const struct pointer_access *access,
                              uint32_t push_word);
uint32_t access_any_window(struct stage *s, const struct pointer_access *access);

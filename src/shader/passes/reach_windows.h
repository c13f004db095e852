/* Accesses through device addresses, as accesses to windows. */
#pragma once

#include "shader/passes/block_views.h"

/* The index of the program's window for the allocation that the push constant word names, or
 * SHADER_NONE if there are no more to be had. */
uint32_t reserve_pushed_window(struct translation *t, uint32_t push_word, bool is_pinned);

/* Emits the search for the window of any address. It gives a pair: that, and the offset in it. */
uint32_t search_windows(struct stage *s, const struct pointer_access *access);

/* These return the access's result, or 0. */
uint32_t access_pushed_window(struct stage *s, const struct pointer_access *access, uint32_t index);
uint32_t access_found_window(struct stage *s, const struct pointer_access *access, uint32_t found);

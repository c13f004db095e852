/* The uvec4 arrays that carry push constants and the driver's own values. */
#pragma once

#include "shader/passes/translation.h"

void size_word_arrays(struct stage *s);

/* A pointer to the array, which then holds at least so many words. The push constants may be asked
 * for only once the slots are assigned, which decide whether they take a block. */
uint32_t word_array(struct stage *s, enum word_array array, uint32_t word_count);
uint32_t load_word(struct stage *s, enum word_array array, uint32_t word);
/* The word at first + index, where the value of index is below count. */
uint32_t load_word_at(struct stage *s, enum word_array array, uint32_t first, uint32_t index,
                      uint32_t count);

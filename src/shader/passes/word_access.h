/* Loads, stores and atomics on the 32-bit words of a block, within the bounds that are asked for.
 *
 * Only this file knows where the words are kept: in a block, a buffer texture or a word array. */
#pragma once

#include "shader/passes/block_layout.h"

#define WORD_BYTES 4

/* Each takes the word that holds the byte at the offset, and up to three after it. */
uint32_t load_words(struct stage *s, const struct use *use, struct byte_offset at, uint32_t count);
void store_words(struct stage *s, const struct use *use, struct byte_offset at, uint32_t words);
void store_bits(struct stage *s, const struct use *use, struct byte_offset at, uint32_t mask,
                uint32_t bits);
/* Repeats the use's own atomic. Returns its result, or 0 if it has none. */
uint32_t update_word(struct stage *s, const struct use *use, struct byte_offset at);

/* From the start of the use's storage block or buffer texture, with no check. */
uint32_t load_buffer_word(struct stage *s, const struct use *use, uint32_t index);

/* Whether the shader itself has to keep the use within its descriptor's range. */
bool needs_range_check(const struct stage *s, const struct use *use);

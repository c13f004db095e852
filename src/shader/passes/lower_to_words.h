/* Lowers an access to a block into loads and stores of 32-bit words, whatever its layout.
 *
 * Addresses are in bytes, and only load_words() and word_pointer() know where the words are kept.
 * Narrower types and other kinds of memory are to be added there. */
#pragma once

#include "shader/passes/declaration.h"

/* The path has the indices from the block down. */
void lower_to_words(struct stage *s, const struct use *use, uint32_t block, const uint32_t *path,
                    uint32_t path_length);

/* Takes an access to a block apart into 32-bit words, whatever its layout and its types. */
#pragma once

#include "shader/passes/declaration.h"

/* The path has the indices from the block down. */
void lower_to_words(struct stage *s, const struct use *use, uint32_t block, const uint32_t *path,
                    uint32_t path_length);

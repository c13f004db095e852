/* Back to words. Dead code is left out, so passes need not clean up after themselves. */
#pragma once

#include "shader/ir/ir.h"

/* Writes what the entry point needs, and nothing else. */
const uint32_t *ir_write(struct ir_module *m, size_t *word_count);

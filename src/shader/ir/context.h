/* What one translation may spend, and how it gives up. */
#pragma once

#include "shader/ir/ir.h"

_Noreturn void ir_fail(struct ir_module *m, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void ir_out_of_memory(struct ir_module *m);
void ir_step(struct ir_module *m);
void *ir_alloc(struct ir_module *m, size_t count, size_t size_bytes); /* zeroed */
void *ir_grow(struct ir_module *m, const void *old, uint32_t *capacity, size_t size_bytes);
const char *ir_format(struct ir_module *m, const char *format, ...) PRINTF_LIKE(2);
void ir_context_finish(struct ir_context *context);

void *ir_map_find(struct ir_module *m, const struct ir_map *map, const uint32_t *key, size_t count);
void ir_map_set(struct ir_module *m, struct ir_map *map, const uint32_t *key, size_t count,
                void *value);

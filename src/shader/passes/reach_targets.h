/* Accesses through variable pointers, as a choice among the variables that they can point into.
 *
 * Such a pointer's high word is the number of a target, counted from 1, and one for each element of
 * an array of buffers. Its low word is an offset: of bytes in a buffer, and of scalars in workgroup
 * memory, which has no layout. */
#pragma once

#include "shader/passes/block_views.h"

struct pointer_targets {
    struct pointer_target *first;
    uint32_t last_number;
};

uint32_t target_number(struct ir_module *m, struct pointer_targets *targets, uint32_t variable);
/* The offset in scalars of what the indices select. */
uint32_t scalar_offset(struct ir_module *m, uint32_t *type, const uint32_t *indices,
                       uint32_t count);
/* Returns the access's result, or 0. */
uint32_t access_targets(struct ir_module *m, const struct pointer_targets *targets,
                        const struct pointer_access *access, SpvStorageClass storage);

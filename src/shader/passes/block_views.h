/* Accesses to a storage buffer at a computed offset, in a form that the later passes know: a
 * variable for the same binding, whose block has a value of the accessed type at every offset. */
#pragma once

#include "shader/passes/block_layout.h"

/* A load, a store or an atomic, and where it goes from the pointer that its access chains start at.
 */
struct pointer_access {
    struct ir_instr *instr;
    uint32_t low, high; /* the pointer's words */
    struct layout layout;
    struct byte_offset offset;
};

struct view_binding {
    uint32_t set, number;
    uint32_t count; /* of the array's elements; 0 for no array, and UINT32_MAX for any */
};

/* Repeats the access at the cursor, with the pointer so many bytes into the binding's element.
 * Returns the copy. */
struct ir_instr *access_view(struct ir_module *m, const struct pointer_access *access,
                             struct view_binding binding, uint32_t element, uint32_t start);

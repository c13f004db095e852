/* Where a block's members lie, and whether GLSL would put them there too. */
#pragma once

#include "shader/passes/declaration.h"

/* A type as it lies in a block. Matrices take their layout from the member that holds them. */
struct layout {
    uint32_t type;
    uint32_t matrix_stride;
    bool row_major;
};

/* index * unit + constant bytes. The unit is a power of two, and at most 16. */
struct byte_offset {
    uint32_t index; /* the id of an unsigned value, or 0 */
    uint32_t unit;
    uint32_t constant;
};

/* Emits the offset of what the indices select, and leaves its layout. */
struct byte_offset layout_follow(struct ir_module *m, struct layout *layout,
                                 const uint32_t *indices, uint32_t count);
/* The same with nothing emitted. It adds to the offset, and fails at an index that is not constant.
 */
bool layout_follow_constants(struct ir_module *m, struct layout *layout, const uint32_t *indices,
                             uint32_t count, uint32_t *offset);
/* The index in other units, rounded down; 0 if there is none. */
uint32_t offset_index_in(struct ir_module *m, struct byte_offset offset, uint32_t unit);
uint32_t offset_bytes(struct ir_module *m, struct byte_offset offset);

struct layout layout_part(struct ir_module *m, struct layout whole, uint32_t index);
/* From one element, column or component to the next. */
uint32_t layout_stride(struct ir_module *m, struct layout layout);
uint32_t layout_offset(struct ir_module *m, struct layout whole, uint32_t index);
uint32_t layout_size(struct ir_module *m, struct layout layout);
bool layout_is_standard(struct ir_module *m, uint32_t block, bool std140);

/* Where a block's members lie, and whether GLSL would put them there too. */
#pragma once

#include "shader/passes/declaration.h"

/* A type as it lies in a block. Matrices take their layout from the member that holds them. */
struct layout {
    uint32_t type;
    uint32_t matrix_stride;
    bool row_major;
};

struct layout layout_part(struct ir_module *m, struct layout whole, uint32_t index);
/* From one element, column or component to the next. */
uint32_t layout_stride(struct ir_module *m, struct layout layout);
uint32_t layout_offset(struct ir_module *m, struct layout whole, uint32_t index);
uint32_t layout_size(struct ir_module *m, struct layout layout);
bool layout_is_standard(struct ir_module *m, uint32_t block, bool std140);

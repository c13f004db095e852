/* Rebuilds each image operation on its declaration, with what GL needs around it. */
#pragma once

#include "shader/passes/declaration.h"

struct dim_info {
    SpvDim spirv;
    uint8_t texel_width; /* of a texel's coordinate */
    uint8_t size_width;
    bool arrayed, multisampled;
};

extern const struct dim_info dim_infos[DIM_COUNT];

uint32_t image_operand_mask(const struct ir_instr *operation);
void lower_image_use(struct stage *s, const struct use *use);

/* Gradients that stand in for a level or a bias, which some shadow samplers do not take. */
#pragma once

#include "shader/passes/declaration.h"

void gradients_for_level(struct ir_module *m, uint32_t level, uint32_t size,
                         uint32_t cube_coordinate, uint32_t gradients[2]);
void gradients_for_bias(struct ir_module *m, uint32_t bias, uint32_t coordinate,
                        uint32_t gradients[2]);

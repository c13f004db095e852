/* Samples with a sampler that has no texture unit: the shader applies the sampler's words to texels
 * that it fetches itself, by the equations of Vulkan's chapter on image operations. */
#pragma once

#include "shader/passes/image_operation.h"

/* A sample, a gather or a query of the level. */
uint32_t sample_in_shader(const struct operation *o);

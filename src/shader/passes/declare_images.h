/* GLSL's samplers and images: bound to a unit, or made from a bindless handle. */
#pragma once

#include "shader/passes/declaration.h"

/* A pointer to the use's GLSL sampler or image. */
uint32_t opaque_pointer(struct stage *s, const struct use *use);
uint32_t load_image_param(struct stage *s, const struct use *use);
/* Zink takes every texture handle for a float one, and passes an integer texel's bits through. */
bool poses_as_float(const struct stage *s, const struct declaration *declaration);
/* What a query of the size, the levels or the samples would give. The level is an int, or 0. */
uint32_t query_handle(struct stage *s, const struct use *use, SpvOp query, uint32_t level);
/* The image of a GLSL sampler. A storage image is its own. */
uint32_t image_of(struct ir_module *m, uint32_t object);

/* Anisotropic filtering for a GL that applies none: the mean of several of its own samples, spread
 * along the longer axis of the footprint and taken from the level that suits the shorter. */
#pragma once

#include "shader/passes/image_operation.h"

bool may_spread_probes(const struct operation *o);
uint32_t spread_probes(const struct operation *o);

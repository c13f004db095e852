/* Reads of one texel with no sampler: from textures, storage images, texel buffers and input
 * attachments. */
#pragma once

#include "shader/passes/image_operation.h"

uint32_t lower_fetch(struct operation *o);

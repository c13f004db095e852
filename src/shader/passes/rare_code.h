/* Code for what few images and samplers need. A constant keeps it dead, so that GL drops it, until
 * replay meets such a descriptor and links the program again. See SHADER_RARE_CODE_LINE. */
#pragma once

#include "shader/passes/image_operation.h"

/* These bits of the image's slot_param, or zero while the code is dead. */
uint32_t load_rare_param(const struct operation *o, uint32_t mask);
/* Whether any of them is set. */
uint32_t test_rare_param(const struct operation *o, uint32_t mask);

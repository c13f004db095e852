/* Fetches from buffer textures, and decodes the formats that those lack: see texel_decode. */
#pragma once

#include "shader/passes/declaration.h"

uint32_t decode_texel(struct ir_module *m, uint32_t texel, uint32_t param);
uint32_t fetch_word(struct ir_module *m, uint32_t texture, uint32_t index);

/* A sampler's Y'CbCr conversion. Its sampler is immutable, so it is compiled into the shader. */
#pragma once

#include <stdint.h>

/* It has no padding, since it is hashed as bytes. */
struct shader_conversion {
    uint8_t plane_count; /* 0 for a sampler with no conversion */
    uint8_t bits;        /* of a component. More than 8 lie at the top of 16 */
    uint8_t cosited[2];  /* along x and y: chroma is halved, and sits on the even luma samples */
    uint8_t swizzle[4];  /* VkComponentSwizzle, but never the identity */
    uint16_t model;      /* VkSamplerYcbcrModelConversion */
    uint16_t is_narrow;
};

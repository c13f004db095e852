/* Storage images whose texels are words of the buffers' pool. See gathered_word. */
#pragma once

#include "shader/passes/declaration.h"

/* An atomic needs a texel that is one word, and is allowed only on these formats. */
static inline uint32_t gathered_texel_words(const struct declaration *declaration)
{
    const SpvImageFormat format = declaration->format;
    return format == SpvImageFormatR32ui || format == SpvImageFormatR32i ||
                   format == SpvImageFormatR32f
               ? 1
               : 4;
}

/* Makes each barrier for images one for buffers too. */
void order_images_as_buffers(struct ir_module *m);
void lower_gathered_image(struct stage *s, const struct use *use);

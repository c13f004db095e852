/* Clears of whole subresources. */
#pragma once

#include "gl/transfer/pixels.h"

/* This may borrow the context. */
void gl_transfer_clear(struct gl_context *context, struct gl_texture *texture,
                       const VkImageSubresourceRange *range, VkClearValue value);

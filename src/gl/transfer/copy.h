/* Copies between textures. */
#pragma once

#include "gl/transfer/pixels.h"

/* The extent is in the source's texels. This may borrow the context. */
void gl_transfer_copy(struct gl_context *context, struct texture_place source,
                      struct texture_place target, VkExtent3D extent, VkImageAspectFlags aspects);

/* Copies between buffers and the depth and stencil formats that GL packs in its own way.
 *
 * Vulkan moves one aspect alone, with 24-bit depth in the low bits of a word. GL has that depth in
 * the high bits, and uploads both aspects or neither. So the texels are repacked on the host. */
#pragma once

#include "gl/transfer/pixels.h"

/* For the depth and stencil formats whose aspects GL packs in another way than Vulkan. */
bool gl_transfer_needs_repacking(const struct format *format);
void gl_transfer_repacked(struct gl_context *context, enum pixel_direction direction,
                          const struct pixel_region *region);

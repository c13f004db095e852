/* From the regions of copies to their commands, which host copies use too. */
#pragma once

#include "stream/transfer.h"

/* The second form of each region structure has the fields of the first, after its type and chain.
 * So both forms are read through the first. */
#define FIRST_FORM(Type, region) ((const Type *)((const VkBaseInStructure *)&(region) + 1))

/* Its buffer is left to the caller. */
struct cmd_copy_pixels image_pixel_copy(enum transfer_kind kind, VkImage image,
                                        const VkBufferImageCopy *region);
struct cmd_copy_image image_copy(enum transfer_kind kind, VkImage source, VkImage target,
                                 const VkImageCopy *region);

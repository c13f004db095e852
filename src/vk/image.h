#pragma once

#include "gl/image.h"
#include "vk/memory.h"

DEFINE_HANDLE(gl_image, VkImage)

static inline struct gl_image_view *image_view_from_handle(struct device *device,
                                                           VkImageView handle)
{
    return handle_table_find(device->handles, HANDLE_IMAGE_VIEW, (uint64_t)handle);
}

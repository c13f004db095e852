/* Copies that the program asks for outside any command buffer. Each returns once it is done. */
#pragma once

#include "gl/thread/thread.h"
#include "stream/transfer.h"

/* The command's buffer is not read: the texels are at the pointer. */
VkResult gl_host_copy_pixels(struct gl_device *device, const struct cmd_copy_pixels *command,
                             void *texels);
VkResult gl_host_copy_image(struct gl_device *device, const struct cmd_copy_image *command);

/* Buffer device addresses. */
#include "gl/resource/addresses.h"
#include "vk/memory.h"

VkDeviceAddress vkongl_GetBufferDeviceAddress(VkDevice device_handle,
                                              const VkBufferDeviceAddressInfo *info)
{
    struct device *device = device_from_handle(device_handle);
    const struct gl_buffer *buffer = buffer_from_handle(device, info->buffer);
    if (!buffer || !buffer->memory) {
        log_message(LOG_ERROR, "a buffer has no address until it is bound to memory");
        return 0;
    }
    VkDeviceAddress address = gl_buffer_address(device->gl, buffer);
    if (!address)
        log_message(LOG_ERROR, "out of host memory for a buffer's address");
    return address;
}

/* An address cannot be asked for again in a later run, so there is nothing to capture. */

uint64_t vkongl_GetBufferOpaqueCaptureAddress(VkDevice device,
                                              const VkBufferDeviceAddressInfo *info)
{
    return 0;
}

uint64_t
vkongl_GetDeviceMemoryOpaqueCaptureAddress(VkDevice device,
                                           const VkDeviceMemoryOpaqueCaptureAddressInfo *info)
{
    return 0;
}

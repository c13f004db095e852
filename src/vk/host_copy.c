/* Host image copies. An image's own layout, as a plain copy of memory gives it, is tightly packed.
 */
#include "gl/transfer/host_copy.h"

#include "vk/cmd_transfer.h"
#include "vk/image.h"

static VkResult copy_pixels(VkDevice device, enum transfer_kind kind, VkImage image,
                            VkHostImageCopyFlags flags, const VkImageToMemoryCopy *region)
{
    const bool is_packed = flags & VK_HOST_IMAGE_COPY_MEMCPY;
    const struct cmd_copy_pixels command =
        image_pixel_copy(kind, image,
                         &(VkBufferImageCopy){
                             .bufferRowLength = is_packed ? 0 : region->memoryRowLength,
                             .bufferImageHeight = is_packed ? 0 : region->memoryImageHeight,
                             .imageSubresource = region->imageSubresource,
                             .imageOffset = region->imageOffset,
                             .imageExtent = region->imageExtent,
                         });
    return gl_host_copy_pixels(device_from_handle(device)->gl, &command, region->pHostPointer);
}

VkResult vkongl_CopyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo *info)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->regionCount; i++)
        result = copy_pixels(device, TRANSFER_IMAGE_TO_BUFFER, info->srcImage, info->flags,
                             &info->pRegions[i]);
    return result;
}

/* The two kinds of region differ only in whether their pointer is const. */
VkResult vkongl_CopyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo *info)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->regionCount; i++)
        result = copy_pixels(device, TRANSFER_BUFFER_TO_IMAGE, info->dstImage, info->flags,
                             (const VkImageToMemoryCopy *)&info->pRegions[i]);
    return result;
}

VkResult vkongl_CopyImageToImage(VkDevice device, const VkCopyImageToImageInfo *info)
{
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < info->regionCount; i++) {
        const struct cmd_copy_image command =
            image_copy(TRANSFER_COPY_IMAGE, info->srcImage, info->dstImage,
                       FIRST_FORM(VkImageCopy, info->pRegions[i]));
        result = gl_host_copy_image(device_from_handle(device)->gl, &command);
    }
    return result;
}

/* GL has no layouts. */
VkResult vkongl_TransitionImageLayout(VkDevice device, uint32_t count,
                                      const VkHostImageLayoutTransitionInfo *infos)
{
    return VK_SUCCESS;
}

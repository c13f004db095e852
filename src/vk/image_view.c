#include "vk/image.h"

static VkComponentSwizzle named(VkComponentSwizzle swizzle, VkComponentSwizzle identity)
{
    return swizzle == VK_COMPONENT_SWIZZLE_IDENTITY ? identity : swizzle;
}

static struct gl_image_view_info describe(const struct gl_image *image,
                                          const VkImageViewCreateInfo *info)
{
    VkImageSubresourceRange range = info->subresourceRange;

    /* To a 2D view, the slices of a 3D image are layers. */
    if (image->info.type == VK_IMAGE_TYPE_3D && info->viewType != VK_IMAGE_VIEW_TYPE_3D &&
        range.layerCount == VK_REMAINING_ARRAY_LAYERS)
        range.layerCount =
            gl_image_level_extent(&image->info, range.baseMipLevel).depth - range.baseArrayLayer;

    return (struct gl_image_view_info){
        .type = info->viewType,
        .format = info->format,
        .components.r = named(info->components.r, VK_COMPONENT_SWIZZLE_R),
        .components.g = named(info->components.g, VK_COMPONENT_SWIZZLE_G),
        .components.b = named(info->components.b, VK_COMPONENT_SWIZZLE_B),
        .components.a = named(info->components.a, VK_COMPONENT_SWIZZLE_A),
        .range = image_range(image, range),
    };
}

VkResult vkongl_CreateImageView(VkDevice handle, const VkImageViewCreateInfo *create_info,
                                const VkAllocationCallbacks *allocator, VkImageView *created)
{
    const struct gl_image *image = gl_image_from_handle(create_info->image);
    if (!image->storage)
        return FAIL(VK_ERROR_UNKNOWN, "an image needs its memory before it gets a view");

    const struct gl_image_view_info info = describe(image, create_info);
    struct gl_image_view *view = gl_image_view_create(device_from_handle(handle)->gl, image, &info);
    if (!view)
        return OUT_OF_HOST_MEMORY();
    *created = (VkImageView)view->handle;
    return VK_SUCCESS;
}

void vkongl_DestroyImageView(VkDevice handle, VkImageView view_handle,
                             const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(handle);
    struct gl_image_view *view = image_view_from_handle(device, view_handle);
    if (!view)
        return;
    object_forget(device, view->handle);
    gl_image_view_destroy(device->gl, view);
}

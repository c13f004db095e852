#include "vk/planes.h"

static VkComponentSwizzle named(VkComponentSwizzle swizzle, VkComponentSwizzle identity)
{
    return swizzle == VK_COMPONENT_SWIZZLE_IDENTITY ? identity : swizzle;
}

static struct gl_image_view_info describe(const struct gl_image *image,
                                          const VkImageViewCreateInfo *info)
{
    VkImageSubresourceRange range = info->subresourceRange;
    range.aspectMask = aspects_in_plane(range.aspectMask);

    /* To a 2D view, the slices of a 3D image are layers. */
    if (image->info.type == VK_IMAGE_TYPE_3D && info->viewType != VK_IMAGE_VIEW_TYPE_3D &&
        range.layerCount == VK_REMAINING_ARRAY_LAYERS)
        range.layerCount =
            gl_image_level_extent(&image->info, range.baseMipLevel).depth - range.baseArrayLayer;

    return (struct gl_image_view_info){
        .type = info->viewType,
        .format = planar_format_of(info->format) ? image->info.format : info->format,
        .components.r = named(info->components.r, VK_COMPONENT_SWIZZLE_R),
        .components.g = named(info->components.g, VK_COMPONENT_SWIZZLE_G),
        .components.b = named(info->components.b, VK_COMPONENT_SWIZZLE_B),
        .components.a = named(info->components.a, VK_COMPONENT_SWIZZLE_A),
        .range = image_range(image, range),
    };
}

static void destroy_view(struct device *device, struct gl_image_view *view)
{
    for (size_t i = 0; i < ARRAY_SIZE(view->chroma_planes) && view->chroma_planes[i]; i++)
        gl_image_view_destroy(device->gl,
                              image_view_from_handle(device, (VkImageView)view->chroma_planes[i]));
    gl_image_view_destroy(device->gl, view);
}

static VkResult create_plane_view(struct device *device, const VkImageViewCreateInfo *create_info,
                                  uint32_t plane, struct gl_image_view **view)
{
    const struct gl_image *image = image_plane(create_info->image, plane);
    if (!image->storage)
        return FAIL(VK_ERROR_UNKNOWN, "an image needs its memory before it gets a view");
    const struct gl_image_view_info info = describe(image, create_info);
    *view = gl_image_view_create(device->gl, image, &info);
    return *view ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
}

VkResult vkongl_CreateImageView(VkDevice handle, const VkImageViewCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkImageView *created)
{
    struct device *device = device_from_handle(handle);
    const struct planar_format *planar = planar_format_of(info->format);
    struct gl_image_view *view, *chroma;
    VkResult result =
        create_plane_view(device, info, plane_of_aspect(info->subresourceRange.aspectMask), &view);
    for (uint32_t plane = 1; result == VK_SUCCESS && planar && plane < planar->plane_count;
         plane++) {
        result = create_plane_view(device, info, plane, &chroma);
        if (result == VK_SUCCESS)
            view->chroma_planes[plane - 1] = chroma->handle;
        else
            destroy_view(device, view);
    }
    if (result == VK_SUCCESS)
        *created = (VkImageView)view->handle;
    return result;
}

void vkongl_DestroyImageView(VkDevice handle, VkImageView view_handle,
                             const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(handle);
    struct gl_image_view *view = image_view_from_handle(device, view_handle);
    if (!view)
        return;
    object_forget(device, view->handle);
    destroy_view(device, view);
}

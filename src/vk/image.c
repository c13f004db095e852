/* Images: their creation, their memory and their layout in it. */
#include "vk/image.h"

#include "vk/format.h"
#include "vk/planes.h"
#include "vk/swapchain.h"

VkImageUsageFlags image_usage(VkImageUsageFlags usage, const void *chain)
{
    const VkImageStencilUsageCreateInfo *stencil =
        FIND_CHAINED(chain, IMAGE_STENCIL_USAGE_CREATE_INFO);
    return usage | (stencil ? stencil->stencilUsage : 0);
}

uint32_t image_layer_count(const struct gl_image *image, uint32_t first, uint32_t count)
{
    return count == VK_REMAINING_ARRAY_LAYERS ? image->info.layers - first : count;
}

VkImageSubresourceRange image_range(const struct gl_image *image, VkImageSubresourceRange range)
{
    if (range.levelCount == VK_REMAINING_MIP_LEVELS)
        range.levelCount = image->info.levels - range.baseMipLevel;
    range.layerCount = image_layer_count(image, range.baseArrayLayer, range.layerCount);
    return range;
}

static struct gl_image_info describe(const VkImageCreateInfo *info)
{
    return (struct gl_image_info){
        .flags = info->flags,
        .type = info->imageType,
        .format = info->format,
        .extent = info->extent,
        .levels = info->mipLevels,
        .layers = info->arrayLayers,
        .samples = info->samples,
        .tiling = info->tiling,
        .usage = image_usage(info->usage, info->pNext),
    };
}

static void destroy_image(struct device *device, struct gl_image *image)
{
    for (uint32_t plane = 0; plane < MAX_PLANES && image->planes[plane]; plane++)
        gl_image_destroy(device->gl, image->planes[plane]);
    gl_image_destroy(device->gl, image);
}

static bool create_planes(struct gl_image *image)
{
    bool created = true;
    for (uint32_t plane = 0; created && plane < plane_count(&image->info); plane++) {
        const struct gl_image_info info = plane_info(&image->info, plane);
        image->planes[plane] = gl_image_create(&info);
        created = image->planes[plane] != NULL;
    }
    return created;
}

VkResult vkongl_CreateImage(VkDevice handle, const VkImageCreateInfo *create_info,
                            const VkAllocationCallbacks *allocator, VkImage *created)
{
    const struct gl_caps *caps = &device_from_handle(handle)->physical->caps;
    struct gl_image_info info = describe(create_info);
    if (!format_image_features(caps, info.format, info.tiling))
        return FAIL(VK_ERROR_FORMAT_NOT_SUPPORTED, "no image has format %d with tiling %d",
                    info.format, info.tiling);

    /* Wine asks for 8 samples without looking. */
    while (info.samples > 1 && !(gl_format_samples(caps, info.format) & info.samples))
        info.samples >>= 1;

    struct gl_image *image = gl_image_create(&info);
    if (image && plane_count(&info) > 1 && !create_planes(image)) {
        destroy_image(device_from_handle(handle), image);
        image = NULL;
    }
    *created = gl_image_to_handle(image);
    return image ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
}

void vkongl_DestroyImage(VkDevice handle, VkImage image, const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(handle);
    if (!image)
        return;
    object_forget(device, (uint64_t)image);
    destroy_image(device, gl_image_from_handle(image));
}

static VkResult bind_image(struct device *device, const VkBindImageMemoryInfo *info)
{
    struct gl_image *image = gl_image_from_handle(info->image);
    const VkBindImageMemorySwapchainInfoKHR *alias =
        FIND_CHAINED(info->pNext, BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
    if (alias && alias->swapchain)
        return gl_image_bind_alias(device->gl, image,
                                   swapchain_image(alias->swapchain, alias->imageIndex));

    struct gl_memory *memory = device_memory_from_handle(info->memory)->gl;
    const VkBindImagePlaneMemoryInfo *disjoint =
        FIND_CHAINED(info->pNext, BIND_IMAGE_PLANE_MEMORY_INFO);
    if (disjoint)
        return gl_image_bind(device->gl,
                             image_plane(info->image, plane_of_aspect(disjoint->planeAspect)),
                             memory, info->memoryOffset);
    VkResult result = VK_SUCCESS;
    for (uint32_t plane = 0; result == VK_SUCCESS && plane < plane_count(&image->info); plane++)
        result = gl_image_bind(device->gl, image_plane(info->image, plane), memory,
                               info->memoryOffset + plane_offset(&image->info, plane));
    return result;
}

VkResult vkongl_BindImageMemory2(VkDevice handle, uint32_t count,
                                 const VkBindImageMemoryInfo *infos)
{
    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++)
        memory_bind_report(infos[i].pNext, bind_image(device_from_handle(handle), &infos[i]),
                           &overall);
    return overall;
}

VkResult vkongl_BindImageMemory(VkDevice handle, VkImage image, VkDeviceMemory memory,
                                VkDeviceSize offset)
{
    const VkBindImageMemoryInfo info = {
        .sType = VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO,
        .image = image,
        .memory = memory,
        .memoryOffset = offset,
    };
    return vkongl_BindImageMemory2(handle, 1, &info);
}

static void fill_requirements(VkDevice device, const struct gl_image_info *info,
                              VkMemoryRequirements2 *requirements)
{
    const uint32_t *allowed = device_from_handle(device)->physical->memory.allowed;
    memory_requirements_fill(
        requirements, plane_offset(info, plane_count(info)), IMAGE_ALIGNMENT,
        allowed[info->tiling == VK_IMAGE_TILING_LINEAR ? CONTENT_LINEAR_IMAGES
                                                       : CONTENT_OPTIMAL_IMAGES]);
}

void vkongl_GetDeviceImageMemoryRequirements(VkDevice handle,
                                             const VkDeviceImageMemoryRequirements *query,
                                             VkMemoryRequirements2 *requirements)
{
    struct gl_image_info info = describe(query->pCreateInfo);
    if (info.flags & VK_IMAGE_CREATE_DISJOINT_BIT)
        info = plane_info(&info, plane_of_aspect(query->planeAspect));
    fill_requirements(handle, &info, requirements);
}

void vkongl_GetImageMemoryRequirements2(VkDevice handle,
                                        const VkImageMemoryRequirementsInfo2 *query,
                                        VkMemoryRequirements2 *requirements)
{
    const VkImagePlaneMemoryRequirementsInfo *disjoint =
        FIND_CHAINED(query->pNext, IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO);
    const struct gl_image *image =
        disjoint ? image_plane(query->image, plane_of_aspect(disjoint->planeAspect))
                 : gl_image_from_handle(query->image);
    fill_requirements(handle, &image->info, requirements);
}

void vkongl_GetImageMemoryRequirements(VkDevice handle, VkImage image,
                                       VkMemoryRequirements *requirements)
{
    VkMemoryRequirements2 newer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    fill_requirements(handle, &gl_image_from_handle(image)->info, &newer);
    *requirements = newer.memoryRequirements;
}

static VkSubresourceLayout layout_of(const struct gl_image_info *info,
                                     const VkImageSubresource *subresource)
{
    const uint32_t plane = plane_of_aspect(subresource->aspectMask);
    const struct gl_image_info own = plane_info(info, plane);
    VkSubresourceLayout layout =
        gl_image_layout(&own, subresource->mipLevel, subresource->arrayLayer);
    if (!(info->flags & VK_IMAGE_CREATE_DISJOINT_BIT))
        layout.offset += plane_offset(info, plane);
    return layout;
}

void vkongl_GetImageSubresourceLayout(VkDevice handle, VkImage image,
                                      const VkImageSubresource *subresource,
                                      VkSubresourceLayout *layout)
{
    *layout = layout_of(&gl_image_from_handle(image)->info, subresource);
}

static void fill_layout(const struct gl_image_info *info, const VkImageSubresource2 *subresource,
                        VkSubresourceLayout2 *layout)
{
    layout->subresourceLayout = layout_of(info, &subresource->imageSubresource);
    VkSubresourceHostMemcpySize *copied = FIND_CHAINED(layout->pNext, SUBRESOURCE_HOST_MEMCPY_SIZE);
    if (copied)
        copied->size = layout->subresourceLayout.size;
}

void vkongl_GetImageSubresourceLayout2(VkDevice handle, VkImage image,
                                       const VkImageSubresource2 *subresource,
                                       VkSubresourceLayout2 *layout)
{
    fill_layout(&gl_image_from_handle(image)->info, subresource, layout);
}

void vkongl_GetDeviceImageSubresourceLayout(VkDevice handle,
                                            const VkDeviceImageSubresourceInfo *query,
                                            VkSubresourceLayout2 *layout)
{
    const struct gl_image_info info = describe(query->pCreateInfo);
    fill_layout(&info, query->pSubresource, layout);
}

/* No image is sparse. */

void vkongl_GetImageSparseMemoryRequirements(VkDevice handle, VkImage image, uint32_t *count,
                                             VkSparseImageMemoryRequirements *requirements)
{
    *count = 0;
}

void vkongl_GetImageSparseMemoryRequirements2(VkDevice handle,
                                              const VkImageSparseMemoryRequirementsInfo2 *query,
                                              uint32_t *count,
                                              VkSparseImageMemoryRequirements2 *requirements)
{
    *count = 0;
}

void vkongl_GetDeviceImageSparseMemoryRequirements(VkDevice handle,
                                                   const VkDeviceImageMemoryRequirements *query,
                                                   uint32_t *count,
                                                   VkSparseImageMemoryRequirements2 *requirements)
{
    *count = 0;
}

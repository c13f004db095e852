#include "vk/format.h"

#include "vk/planes.h"

#define FEATURE(name) VK_FORMAT_FEATURE_2_##name##_BIT
#define ATTACHMENT_FEATURES (FEATURE(COLOR_ATTACHMENT) | FEATURE(DEPTH_STENCIL_ATTACHMENT))

/* The flags of Vulkan 1.0 end below bit 31. */
#define OLD_FEATURES 0x7fffffffu

#define SUPPORTED_IMAGE_FLAGS                                                                      \
    (VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT |                    \
     VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |   \
     VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |                              \
     VK_IMAGE_CREATE_DISJOINT_BIT)

/* The least that Vulkan allows. */
#define MAX_RESOURCE_BYTES (UINT64_C(1) << 31)

/* Each usage needs one of its features. */
static const struct {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 features;
} usage_needs[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, FEATURE(TRANSFER_SRC)},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, FEATURE(TRANSFER_DST)},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, FEATURE(HOST_IMAGE_TRANSFER)},
    {VK_IMAGE_USAGE_SAMPLED_BIT, FEATURE(SAMPLED_IMAGE)},
    {VK_IMAGE_USAGE_STORAGE_BIT, FEATURE(STORAGE_IMAGE)},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, FEATURE(COLOR_ATTACHMENT)},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, FEATURE(DEPTH_STENCIL_ATTACHMENT)},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, ATTACHMENT_FEATURES},
    {VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, ATTACHMENT_FEATURES},
};

/* A multi-planar format has those of these that all its planes have. */
#define PLANE_FEATURES                                                                             \
    (FEATURE(SAMPLED_IMAGE) | FEATURE(SAMPLED_IMAGE_FILTER_LINEAR) | FEATURE(TRANSFER_SRC) |       \
     FEATURE(TRANSFER_DST) | FEATURE(HOST_IMAGE_TRANSFER))

VkFormatFeatureFlags2 format_image_features(const struct gl_caps *caps, VkFormat format,
                                            VkImageTiling tiling)
{
    const struct planar_format *planar = planar_format_of(format);
    if (!planar)
        return gl_format_image_features(caps, format, tiling);
    VkFormatFeatureFlags2 features = PLANE_FEATURES;
    for (uint32_t plane = 0; plane < planar->plane_count; plane++)
        features &= gl_format_image_features(caps, plane_format(planar, plane), tiling);
    if (features & FEATURE(SAMPLED_IMAGE_FILTER_LINEAR))
        features |= FEATURE(SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER);
    if (features)
        features |=
            FEATURE(MIDPOINT_CHROMA_SAMPLES) | FEATURE(COSITED_CHROMA_SAMPLES) | FEATURE(DISJOINT);
    return features;
}

static VkFormatFeatureFlags2 with_formatless_access(const struct physical_device *physical,
                                                    VkFormatFeatureFlags2 features)
{
    if (!(features & (FEATURE(STORAGE_IMAGE) | FEATURE(STORAGE_TEXEL_BUFFER))))
        return features;
    if (physical->features.shaderStorageImageReadWithoutFormat)
        features |= FEATURE(STORAGE_READ_WITHOUT_FORMAT);
    if (physical->features.shaderStorageImageWriteWithoutFormat)
        features |= FEATURE(STORAGE_WRITE_WITHOUT_FORMAT);
    return features;
}

void vkongl_GetPhysicalDeviceFormatProperties2(VkPhysicalDevice handle, VkFormat format,
                                               VkFormatProperties2 *properties)
{
    const struct physical_device *physical = physical_device_from_handle(handle);
    const struct gl_caps *caps = &physical->caps;
    const VkFormatFeatureFlags2 linear =
        format_image_features(caps, format, VK_IMAGE_TILING_LINEAR);
    const VkFormatFeatureFlags2 optimal =
        format_image_features(caps, format, VK_IMAGE_TILING_OPTIMAL);
    const VkFormatFeatureFlags2 buffer = gl_format_buffer_features(caps, format);

    properties->formatProperties =
        (VkFormatProperties){linear & OLD_FEATURES, optimal & OLD_FEATURES, buffer & OLD_FEATURES};
    VkFormatProperties3 *wide = FIND_CHAINED(properties->pNext, FORMAT_PROPERTIES_3);
    if (wide) {
        wide->linearTilingFeatures = with_formatless_access(physical, linear);
        wide->optimalTilingFeatures = with_formatless_access(physical, optimal);
        wide->bufferFeatures = with_formatless_access(physical, buffer);
    }
}

void vkongl_GetPhysicalDeviceFormatProperties(VkPhysicalDevice handle, VkFormat format,
                                              VkFormatProperties *properties)
{
    VkFormatProperties2 newer = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2};
    vkongl_GetPhysicalDeviceFormatProperties2(handle, format, &newer);
    *properties = newer.formatProperties;
}

/* With extended usage, those of any view too. */
static VkFormatFeatureFlags2 usable_features(const struct gl_caps *caps,
                                             const VkPhysicalDeviceImageFormatInfo2 *info)
{
    const struct planar_format *planar = planar_format_of(info->format);
    VkFormatFeatureFlags2 features = format_image_features(caps, info->format, info->tiling);
    if (!(info->flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT))
        return features;
    if (!planar)
        return gl_format_view_features(caps, info->format, info->tiling, info->flags);
    for (uint32_t plane = 0; features && plane < planar->plane_count; plane++)
        features |=
            gl_format_view_features(caps, plane_format(planar, plane), info->tiling, info->flags);
    return features;
}

/* A linear or a multi-planar image is 2D, with one level, one layer and one sample. */
static bool is_plain(const VkPhysicalDeviceImageFormatInfo2 *info)
{
    return info->tiling == VK_IMAGE_TILING_LINEAR || planar_format_of(info->format);
}

static bool is_supported(const struct gl_caps *caps, const VkPhysicalDeviceImageFormatInfo2 *info,
                         VkImageUsageFlags usage)
{
    const VkPhysicalDeviceExternalImageFormatInfo *external =
        FIND_CHAINED(info->pNext, PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
    /* Only a linear image lies in its memory. */
    if (external && external->handleType &&
        (info->tiling != VK_IMAGE_TILING_LINEAR ||
         !memory_external_properties(external->handleType).externalMemoryFeatures))
        return false;
    if ((info->flags & ~SUPPORTED_IMAGE_FLAGS) ||
        !gl_format_allows_type(info->format, info->type) ||
        (is_plain(info) &&
         (info->type != VK_IMAGE_TYPE_2D || (info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT))))
        return false;

    const VkFormatFeatureFlags2 features = usable_features(caps, info);
    for (size_t i = 0; i < ARRAY_SIZE(usage_needs); i++) {
        if (features & usage_needs[i].features)
            usage &= ~usage_needs[i].usage;
    }
    return features && !usage;
}

static VkExtent3D max_extent(const VkPhysicalDeviceLimits *limits,
                             const VkPhysicalDeviceImageFormatInfo2 *info)
{
    if (info->type == VK_IMAGE_TYPE_1D)
        return (VkExtent3D){limits->maxImageDimension1D, 1, 1};
    const uint32_t side = info->type == VK_IMAGE_TYPE_3D ? limits->maxImageDimension3D
                          : info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT
                              ? limits->maxImageDimensionCube
                              : limits->maxImageDimension2D;
    return (VkExtent3D){side, side, info->type == VK_IMAGE_TYPE_3D ? side : 1};
}

static VkSampleCountFlags sample_counts(const struct physical_device *physical,
                                        const VkPhysicalDeviceImageFormatInfo2 *info,
                                        VkImageUsageFlags usage)
{
    if (is_plain(info) || info->type != VK_IMAGE_TYPE_2D ||
        (info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT))
        return VK_SAMPLE_COUNT_1_BIT;
    VkSampleCountFlags samples = gl_format_samples(&physical->caps, info->format);
    if (usage & VK_IMAGE_USAGE_STORAGE_BIT)
        samples &= physical->properties.limits.storageImageSampleCounts;
    return samples;
}

VkResult
vkongl_GetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice handle,
                                               const VkPhysicalDeviceImageFormatInfo2 *info,
                                               VkImageFormatProperties2 *properties)
{
    const struct physical_device *physical = physical_device_from_handle(handle);
    const VkPhysicalDeviceLimits *limits = &physical->properties.limits;
    const VkImageUsageFlags usage = image_usage(info->usage, info->pNext);

    VkExternalImageFormatProperties *external =
        FIND_CHAINED(properties->pNext, EXTERNAL_IMAGE_FORMAT_PROPERTIES);
    const VkPhysicalDeviceExternalImageFormatInfo *asked =
        FIND_CHAINED(info->pNext, PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
    if (external)
        external->externalMemoryProperties =
            memory_external_properties(asked ? asked->handleType : 0);
    VkSamplerYcbcrConversionImageFormatProperties *ycbcr =
        FIND_CHAINED(properties->pNext, SAMPLER_YCBCR_CONVERSION_IMAGE_FORMAT_PROPERTIES);
    if (ycbcr)
        ycbcr->combinedImageSamplerDescriptorCount =
            plane_count(&(struct gl_image_info){.format = info->format});

    VkHostImageCopyDevicePerformanceQuery *performance =
        FIND_CHAINED(properties->pNext, HOST_IMAGE_COPY_DEVICE_PERFORMANCE_QUERY);
    if (performance)
        performance->optimalDeviceAccess = performance->identicalMemoryLayout = VK_TRUE;

    /* This is an answer and not a failure, so nothing is logged. */
    properties->imageFormatProperties = (VkImageFormatProperties){0};
    if (!is_supported(&physical->caps, info, usage))
        return VK_ERROR_FORMAT_NOT_SUPPORTED;

    const VkExtent3D extent = max_extent(limits, info);
    properties->imageFormatProperties = (VkImageFormatProperties){
        .maxExtent = extent,
        .maxMipLevels = is_plain(info) ? 1 : 32 - (uint32_t)__builtin_clz(extent.width),
        .maxArrayLayers =
            is_plain(info) || info->type == VK_IMAGE_TYPE_3D ? 1 : limits->maxImageArrayLayers,
        .sampleCounts = sample_counts(physical, info, usage),
        .maxResourceSize = MAX_RESOURCE_BYTES,
    };
    return VK_SUCCESS;
}

VkResult vkongl_GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice handle, VkFormat format,
                                                       VkImageType type, VkImageTiling tiling,
                                                       VkImageUsageFlags usage,
                                                       VkImageCreateFlags flags,
                                                       VkImageFormatProperties *properties)
{
    const VkPhysicalDeviceImageFormatInfo2 info = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
        .format = format,
        .type = type,
        .tiling = tiling,
        .usage = usage,
        .flags = flags,
    };
    VkImageFormatProperties2 newer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2};
    VkResult result = vkongl_GetPhysicalDeviceImageFormatProperties2(handle, &info, &newer);
    *properties = newer.imageFormatProperties;
    return result;
}

/* No format can be sparse. */

void vkongl_GetPhysicalDeviceSparseImageFormatProperties2(
    VkPhysicalDevice handle, const VkPhysicalDeviceSparseImageFormatInfo2 *info, uint32_t *count,
    VkSparseImageFormatProperties2 *properties)
{
    *count = 0;
}

void vkongl_GetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice handle, VkFormat format,
                                                         VkImageType type,
                                                         VkSampleCountFlagBits samples,
                                                         VkImageUsageFlags usage,
                                                         VkImageTiling tiling, uint32_t *count,
                                                         VkSparseImageFormatProperties *properties)
{
    *count = 0;
}

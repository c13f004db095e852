#include "vk/version.h"

#include <stdio.h>

/* GL 4.3 carries all of this one. */
#define LEAST_MINOR_VERSION 2
#define NEWEST_MINOR_VERSION 4

#define ROTATING_SUBGROUPS                                                                         \
    (VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_ROTATE_BIT |                          \
     VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT)

#define AT_LEAST(minor, limit, value)                                                              \
    {                                                                                              \
        minor, limits->limit >= (value), #limit " of at least " #value                             \
    }
#define AT_MOST(minor, limit, value)                                                               \
    {                                                                                              \
        minor, limits->limit <= (value), #limit " of at most " #value                              \
    }
#define HAS(minor, holder, name)                                                                   \
    {                                                                                              \
        minor, (holder)->name, #name                                                               \
    }

struct obligation {
    uint32_t minor;
    bool holds;
    const char *name;
};

static void judge(struct obligation obligation, uint32_t *highest, withheld_function withheld)
{
    if (obligation.holds)
        return;
    *highest = MIN(*highest, MAX(obligation.minor - 1, LEAST_MINOR_VERSION));
    if (withheld) {
        char version[24], reason[96];
        snprintf(version, sizeof(version), "Vulkan 1.%u", obligation.minor);
        snprintf(reason, sizeof(reason), "it needs %s", obligation.name);
        withheld(version, reason);
    }
}

uint32_t physical_device_minor_version(const struct physical_device *physical,
                                       withheld_function withheld)
{
    const struct properties *properties = &physical->properties;
    const VkPhysicalDeviceLimits *limits = &properties->limits;
    /* vk.xml has the features, and only the specification's text has these. */
    const struct obligation obligations[] = {
        {3, properties->maxBufferSize >= 1u << 30, "maxBufferSize of at least 1 GiB"},
        AT_LEAST(4, maxImageDimension2D, 8192),
        AT_LEAST(4, maxImageDimension3D, 512),
        AT_LEAST(4, maxImageDimensionCube, 8192),
        AT_LEAST(4, maxImageArrayLayers, 2048),
        AT_LEAST(4, maxUniformBufferRange, 65536),
        AT_LEAST(4, maxPerStageDescriptorUniformBuffers, 15),
        AT_LEAST(4, maxPerStageResources, 200),
        AT_LEAST(4, maxDescriptorSetUniformBuffers, 90),
        AT_LEAST(4, maxDescriptorSetStorageBuffers, 96),
        AT_LEAST(4, maxDescriptorSetStorageImages, 144),
        AT_LEAST(4, maxFragmentCombinedOutputResources, 16),
        AT_LEAST(4, maxComputeWorkGroupInvocations, 256),
        AT_LEAST(4, maxComputeWorkGroupSize[0], 256),
        AT_LEAST(4, maxComputeWorkGroupSize[1], 256),
        AT_LEAST(4, subTexelPrecisionBits, 8),
        AT_LEAST(4, mipmapPrecisionBits, 6),
        AT_LEAST(4, maxSamplerLodBias, 14),
        {4, limits->pointSizeRange[1] + limits->pointSizeGranularity >= 256, "points of size 256"},
        AT_MOST(4, pointSizeGranularity, 0.125),
        AT_MOST(4, lineWidthGranularity, 0.5),
        HAS(4, limits, timestampComputeAndGraphics),
        HAS(4, limits, standardSampleLocations),
        HAS(4, properties, shaderSignedZeroInfNanPreserveFloat16),
        HAS(4, properties, shaderSignedZeroInfNanPreserveFloat32),
        {4, (properties->subgroupSupportedOperations & ROTATING_SUBGROUPS) == ROTATING_SUBGROUPS,
         "clustered and rotating subgroup operations"},
        HAS(4, &physical->features,
            hostImageCopy), /* since there is no queue for transfers alone */
    };

    uint32_t highest = NEWEST_MINOR_VERSION;
    for (size_t i = 0; i < required_feature_count; i++) {
        const struct required_feature *feature = &required_features[i];
        const VkBool32 *offered =
            (const VkBool32 *)((const char *)&physical->features + feature->flat_offset);
        judge((struct obligation){feature->minor, *offered, feature->name}, &highest, withheld);
    }
    for (size_t i = 0; i < ARRAY_SIZE(obligations); i++)
        judge(obligations[i], &highest, withheld);
    return highest;
}

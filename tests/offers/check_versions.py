"""The version that each lane reports has all that vk.xml and the specification require of it."""

import re

from cases import BUILD, offers_on, output_on, run
from describe import constants, for_vulkan, providers

VERSIONS = {"llvmpipe": 4, "r600": 3, "fermi-profile": 3, "svga": 3, "virgl": 3, "zink-always": 4,
            "zink-never": 4, "evergreen": 3, "fermi": 3, "kepler": 3, "polaris": 3}

# The least value in 1.3, and the one in 1.4 where that is higher.
AT_LEAST = """
    maxImageDimension1D 4096 8192, maxImageDimension2D 4096 8192, maxImageDimension3D 256 512,
    maxImageDimensionCube 4096 8192, maxImageArrayLayers 256 2048, maxTexelBufferElements 65536,
    maxUniformBufferRange 16384 65536, maxStorageBufferRange 134217728,
    maxPushConstantsSize 128 256, maxMemoryAllocationCount 4096, maxSamplerAllocationCount 4000,
    maxBoundDescriptorSets 4 7, maxPerStageDescriptorSamplers 16,
    maxPerStageDescriptorUniformBuffers 12 15, maxPerStageDescriptorStorageBuffers 4,
    maxPerStageDescriptorSampledImages 16, maxPerStageDescriptorStorageImages 4,
    maxPerStageDescriptorInputAttachments 4, maxPerStageResources 44 200,
    maxDescriptorSetSamplers 96, maxDescriptorSetUniformBuffers 72 90,
    maxDescriptorSetUniformBuffersDynamic 8, maxDescriptorSetStorageBuffers 24 96,
    maxDescriptorSetStorageBuffersDynamic 4, maxDescriptorSetSampledImages 96,
    maxDescriptorSetStorageImages 24 144, maxDescriptorSetInputAttachments 4,
    maxVertexInputAttributes 16, maxVertexInputBindings 16, maxVertexInputAttributeOffset 2047,
    maxVertexInputBindingStride 2048, maxVertexOutputComponents 64,
    maxTessellationGenerationLevel 64, maxTessellationPatchSize 32,
    maxTessellationControlPerVertexInputComponents 64,
    maxTessellationControlPerVertexOutputComponents 64,
    maxTessellationControlPerPatchOutputComponents 120,
    maxTessellationControlTotalOutputComponents 2048, maxTessellationEvaluationInputComponents 64,
    maxTessellationEvaluationOutputComponents 64, maxGeometryShaderInvocations 32,
    maxGeometryInputComponents 64, maxGeometryOutputComponents 64, maxGeometryOutputVertices 256,
    maxGeometryTotalOutputComponents 1024, maxFragmentInputComponents 64,
    maxFragmentOutputAttachments 4, maxFragmentCombinedOutputResources 4 16,
    maxComputeSharedMemorySize 16384, maxComputeWorkGroupCount[0] 65535,
    maxComputeWorkGroupCount[1] 65535, maxComputeWorkGroupCount[2] 65535,
    maxComputeWorkGroupInvocations 128 256, maxComputeWorkGroupSize[0] 128 256,
    maxComputeWorkGroupSize[1] 128 256, maxComputeWorkGroupSize[2] 64, subPixelPrecisionBits 4,
    subTexelPrecisionBits 4 8, mipmapPrecisionBits 4 6, maxDrawIndexedIndexValue 4294967295,
    maxDrawIndirectCount 65535, maxSamplerLodBias 2 14, maxViewports 16,
    maxViewportDimensions[0] 4096, maxViewportDimensions[1] 4096, viewportBoundsRange[1] 8191,
    minMemoryMapAlignment 64, maxTexelOffset 7, maxTexelGatherOffset 7,
    subPixelInterpolationOffsetBits 4, maxFramebufferWidth 4096, maxFramebufferHeight 4096,
    maxFramebufferLayers 256, maxColorAttachments 4 8, maxSampleMaskWords 1,
    timestampComputeAndGraphics 0 1, maxClipDistances 8, maxCullDistances 8,
    maxCombinedClipAndCullDistances 8, discreteQueuePriorities 2, pointSizeRange[1] 63 255.875,
    standardSampleLocations 0 1, shaderSignedZeroInfNanPreserveFloat16 0 1,
    shaderSignedZeroInfNanPreserveFloat32 0 1, maxPushDescriptors 32, maxMultiviewViewCount 6,
    maxMultiviewInstanceIndex 134217727, maxPerSetDescriptors 1024,
    maxMemoryAllocationSize 1073741824, maxBufferSize 1073741824, maxInlineUniformBlockSize 256,
    maxPerStageDescriptorInlineUniformBlocks 4, maxDescriptorSetInlineUniformBlocks 4,
    maxInlineUniformTotalSize 256, maxVertexAttribDivisor 65535, lineSubPixelPrecisionBits 4,
    maxTimelineSemaphoreValueDifference 2147483647"""
AT_MOST = """
    bufferImageGranularity 131072 4096, viewportBoundsRange[0] -8192,
    minTexelBufferOffsetAlignment 256, minUniformBufferOffsetAlignment 256,
    minStorageBufferOffsetAlignment 256, minTexelOffset -8, minTexelGatherOffset -8,
    minInterpolationOffset -0.5, pointSizeRange[0] 1, pointSizeGranularity 1 0.125,
    lineWidthGranularity 1 0.5, nonCoherentAtomSize 256"""
FOUR_SAMPLES = """framebufferColor framebufferDepth framebufferStencil framebufferNoAttachments
    sampledImageColor sampledImageDepth sampledImageStencil""".split()

# An x marks each of these that the formats after it must have.
FORMAT_FEATURES = """SAMPLED_IMAGE BLIT_SRC SAMPLED_IMAGE_FILTER_LINEAR STORAGE_IMAGE
    STORAGE_IMAGE_ATOMIC COLOR_ATTACHMENT BLIT_DST COLOR_ATTACHMENT_BLEND
    DEPTH_STENCIL_ATTACHMENT VERTEX_BUFFER UNIFORM_TEXEL_BUFFER
    STORAGE_TEXEL_BUFFER STORAGE_TEXEL_BUFFER_ATOMIC""".split()
FORMATS = {
    "xxx..........": "B4G4R4A4_UNORM_PACK16 E5B9G9R9_UFLOAT_PACK32",
    "xxx..xxx.....": "R5G6B5_UNORM_PACK16 A1R5G5B5_UNORM_PACK16 R8G8B8A8_SRGB B8G8R8A8_SRGB "
                     "A8B8G8R8_SRGB_PACK32",
    "xxx..xxx.xx..": "R8_UNORM R8G8_UNORM B8G8R8A8_UNORM A2B10G10R10_UNORM_PACK32 R16_SFLOAT "
                     "R16G16_SFLOAT",
    "xxx......xx..": "R8_SNORM R8G8_SNORM",
    "xx...xx..xx..": "R8_UINT R8_SINT R8G8_UINT R8G8_SINT R16_UINT R16_SINT R16G16_UINT "
                     "R16G16_SINT",
    "xxxx.xxx.xxx.": "R8G8B8A8_UNORM R16G16B16A16_SFLOAT",
    "xxxx.....xxx.": "R8G8B8A8_SNORM",
    "xx.x.xx..xxx.": "R8G8B8A8_UINT R8G8B8A8_SINT R16G16B16A16_UINT R16G16B16A16_SINT "
                     "R32_SFLOAT R32G32_UINT R32G32_SINT R32G32_SFLOAT R32G32B32A32_UINT "
                     "R32G32B32A32_SINT R32G32B32A32_SFLOAT",
    "xxx..xxx.xxx.": "A8B8G8R8_UNORM_PACK32",
    "xxx......xxx.": "A8B8G8R8_SNORM_PACK32",
    "xx...xx..xxx.": "A8B8G8R8_UINT_PACK32 A8B8G8R8_SINT_PACK32",
    "xx...xx...x..": "A2B10G10R10_UINT_PACK32",
    ".........x...": "R16_UNORM R16_SNORM R16G16_UNORM R16G16_SNORM R16G16B16A16_UNORM "
                     "R16G16B16A16_SNORM R32G32B32_UINT R32G32B32_SINT R32G32B32_SFLOAT",
    "xx.xxxx..xxxx": "R32_UINT R32_SINT",
    "xxx.......x..": "B10G11R11_UFLOAT_PACK32",
    "xx......x....": "D16_UNORM",
    "xx...........": "D32_SFLOAT",
}


def holds(condition, minor, offers):
    """Evaluates a `depends` of vk.xml, in which + is "and" and a comma "or"."""
    present = {*offers["extensions"], *offers["features"],
               *(f"VK_VERSION_1_{earlier}" for earlier in range(minor + 1))}
    truths = re.sub(r"(?:\w+::)?(\w+)", lambda name: str(name[1] in present), condition)
    return not condition or eval(truths.replace("+", " and ").replace(",", " or "))


def lacking_features(offers):
    for provider in providers(offers["minor"], offers["extensions"]):
        for block in provider.findall("require"):
            if for_vulkan(block) and holds(block.get("depends", ""), offers["minor"], offers):
                for feature in block.findall("feature"):
                    if not set(feature.get("name").split(",")) & set(offers["features"]):
                        yield f"{provider.get('name')} needs {feature.get('name')}"
        if not holds(provider.get("depends", ""), offers["minor"], offers):
            yield f"{provider.get('name')} needs {provider.get('depends')}"


def lacking_limits(offers):
    for table, sign in ((AT_LEAST, 1), (AT_MOST, -1)):
        for name, index, bounds in re.findall(r"(\w+)(?:\[(\d)\])? ([^,]+)", table):
            if name == "pointSizeRange" and "largePoints" not in offers["features"]:
                continue
            value = offers["properties"][name]
            value = value[int(index)] if index else value
            bound = float(bounds.split()[-1 if offers["minor"] >= 4 else 0])
            if sign * value < sign * bound:
                yield f"{name} is {value}, and the bound {bound}"
    for name in FOUR_SAMPLES:
        if offers["properties"][f"{name}SampleCounts"] & 5 != 5:
            yield f"{name}SampleCounts lacks 1 or 4"


def lacking_formats(offers):
    for marks, names in FORMATS.items():
        for name in names.split():
            _, optimal, buffer = offers["formats"].get(name, (0, 0, 0))
            for mark, feature in zip(marks, FORMAT_FEATURES):
                bits = buffer if "BUFFER" in feature else optimal
                if mark == "x" and not bits & constants[f"VK_FORMAT_FEATURE_{feature}_BIT"]:
                    yield f"{name} lacks {feature}"
    attachment = constants["VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT"]
    for either in (("X8_D24_UNORM_PACK32", "D32_SFLOAT"),
                   ("D24_UNORM_S8_UINT", "D32_SFLOAT_S8_UINT")):
        if not any(offers["formats"].get(name, (0, 0))[1] & attachment for name in either):
            yield f"neither of {either} is an attachment"


def versions(lane):
    offers = offers_on(lane)
    info = output_on(lane, BUILD / "vkongl-run", "--info")
    # The points of Debian 12's llvmpipe end at a size of 255.
    if offers["minor"] < (3 if "Mesa 22." in info else VERSIONS[lane]):
        yield f"it reports 1.{offers['minor']}: {re.findall('Vulkan 1.*', info)}"
    if offers["minor"] < 4 and f"Vulkan 1.{offers['minor'] + 1}: it needs" not in info:
        yield "--info does not say what the next version needs"
    for lacking in (lacking_features, lacking_limits, lacking_formats):
        yield from lacking(offers)


run(versions, VERSIONS)

/* The limits and other properties. Where GL has less than Vulkan's minimum, the minimum is reported
 * and a pipeline that cannot fit fails with a named error. docs/hardware.md lists those cases. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "stream/state.h"
#include "util/build_id.h"
#include "vk/descriptor_limits.h"

#define GRAPHICS_STAGES 5

/* We have no vendor id. Among devices of one type the loader lists low ids first, and a driver that
 * was there before us has to stay first. */
#define DEVICE_ID 0x564b474cu

static void fill_identity(struct physical_device *physical, const struct settings *settings)
{
    const struct gl_caps *caps = &physical->caps;
    struct properties *properties = &physical->properties;
    properties->driverVersion = VK_MAKE_API_VERSION(0, VKONGL_MAJOR, VKONGL_MINOR, VKONGL_PATCH);
    properties->conformanceVersion = settings->conformance_version;
    properties->deviceID = DEVICE_ID;
    /* The loader sorts a virtual GPU after every real one, and before software. */
    properties->deviceType =
        caps->software ? VK_PHYSICAL_DEVICE_TYPE_CPU : VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU;
    snprintf(properties->deviceName, sizeof(properties->deviceName), "vkongl (%s)", caps->renderer);
    snprintf(properties->driverName, sizeof(properties->driverName), "vkongl");
    snprintf(properties->driverInfo, sizeof(properties->driverInfo), VKONGL_VERSION " on OpenGL %s",
             caps->version_text);

    struct hash hash = {0};
    hash_add_build_id(&hash, &properties_table);
    memcpy(properties->driverUUID, &hash, VK_UUID_SIZE);
    hash_add_string(&hash, caps->renderer);
    hash_add_string(&hash, caps->version_text);
    memcpy(properties->pipelineCacheUUID, &hash, VK_UUID_SIZE);
    hash = hash_of(properties->deviceName, strlen(properties->deviceName));
    memcpy(properties->deviceUUID, &hash, VK_UUID_SIZE);
}

static void fill_resource_limits(VkPhysicalDeviceLimits *limits, const struct gl_caps *caps)
{
    const struct gl_limits *gl = &caps->limits;
    bool storage_as_textures = !caps->shader.per_stage[STAGE_VERTEX][SLOT_STORAGE_BLOCK] ||
                               caps->shader.combined[SLOT_STORAGE_BLOCK] < 4 * GRAPHICS_STAGES;
    limits->maxImageDimension1D = gl->texture_size;
    limits->maxImageDimension2D = gl->texture_size;
    limits->maxImageDimension3D = gl->texture_3d_size;
    limits->maxImageDimensionCube = gl->cube_size;
    limits->maxImageArrayLayers = gl->array_layers;
    limits->maxTexelBufferElements = gl->texel_buffer_elements;
    limits->maxUniformBufferRange = MIN(caps->shader.uniform_block_bytes, 65536);
    limits->maxStorageBufferRange = MAX(LEAST_STORAGE_RANGE, gl->storage_block_bytes);
    if (storage_as_textures)
        limits->maxStorageBufferRange = LEAST_STORAGE_RANGE;
    limits->maxPushConstantsSize = SHADER_MAX_PUSH_BYTES;
    limits->maxMemoryAllocationCount = UINT32_MAX;
    limits->maxSamplerAllocationCount = 32768;
    limits->bufferImageGranularity = 1;
    limits->maxSamplerLodBias = gl->lod_bias;
    limits->maxSamplerAnisotropy = gl->anisotropy >= 16 ? gl->anisotropy : 1;
    limits->minMemoryMapAlignment = 64;
    limits->minTexelBufferOffsetAlignment = MAX(gl->texel_alignment, 16);
    limits->minUniformBufferOffsetAlignment = MAX(gl->uniform_alignment, 16);
    /* A storage buffer may be bound as a buffer texture. */
    limits->minStorageBufferOffsetAlignment =
        MAX(MAX(gl->storage_alignment, gl->texel_alignment), 16);
    limits->optimalBufferCopyOffsetAlignment = 16;
    limits->optimalBufferCopyRowPitchAlignment = 4;
    limits->nonCoherentAtomSize = 64;
}

static void fill_stage_limits(VkPhysicalDeviceLimits *limits, const struct gl_limits *gl)
{
    limits->maxVertexInputAttributes = MIN(gl->vertex_attributes, MAX_VERTEX_ATTRIBUTES);
    limits->maxVertexInputBindings = MIN(gl->vertex_bindings, MAX_VERTEX_BINDINGS);
    limits->maxVertexInputAttributeOffset = MIN(gl->vertex_attribute_offset, UINT16_MAX);
    limits->maxVertexInputBindingStride = gl->vertex_stride;
    limits->maxVertexOutputComponents = gl->vertex_output_components;
    limits->maxTessellationGenerationLevel = gl->tess_level;
    limits->maxTessellationPatchSize = gl->patch_vertices;
    limits->maxTessellationControlPerVertexInputComponents = gl->tess_control_input_components;
    /* virgl gives the total here. */
    limits->maxTessellationControlPerVertexOutputComponents =
        MIN(gl->tess_control_output_components, gl->tess_evaluation_input_components);
    limits->maxTessellationControlPerPatchOutputComponents = gl->tess_patch_components;
    limits->maxTessellationControlTotalOutputComponents = gl->tess_control_total_components;
    limits->maxTessellationEvaluationInputComponents = gl->tess_evaluation_input_components;
    limits->maxTessellationEvaluationOutputComponents = gl->tess_evaluation_output_components;
    limits->maxGeometryShaderInvocations = gl->geometry_invocations;
    limits->maxGeometryInputComponents = gl->geometry_input_components;
    limits->maxGeometryOutputComponents = gl->geometry_output_components;
    limits->maxGeometryOutputVertices = gl->geometry_output_vertices;
    limits->maxGeometryTotalOutputComponents = gl->geometry_total_components;
    limits->maxFragmentInputComponents = gl->fragment_input_components;
    limits->maxFragmentOutputAttachments = MAX_COLOR_ATTACHMENTS;
    limits->maxFragmentDualSrcAttachments = gl->dual_source_buffers;
    limits->maxComputeSharedMemorySize = gl->shared_memory_bytes;
    limits->maxComputeWorkGroupInvocations = gl->group_invocations;
    for (uint32_t axis = 0; axis < 3; axis++) {
        limits->maxComputeWorkGroupCount[axis] = gl->group_count[axis];
        limits->maxComputeWorkGroupSize[axis] = gl->group_size[axis];
    }
    limits->minTexelOffset = gl->min_texel_offset;
    limits->maxTexelOffset = gl->max_texel_offset;
    limits->minTexelGatherOffset = gl->min_gather_offset;
    limits->maxTexelGatherOffset = gl->max_gather_offset;
    limits->minInterpolationOffset = gl->interpolation_offset[0];
    limits->maxInterpolationOffset = gl->interpolation_offset[1];
    limits->subPixelInterpolationOffsetBits = gl->interpolation_offset_bits;
    /* Where nothing could be measured: GL 4.3 needs hardware of Direct3D 11's class, which has
     * eight bits between texels, and the other is Vulkan's minimum. */
    limits->subTexelPrecisionBits = gl->sub_texel_bits ? MAX(gl->sub_texel_bits, 4) : 8;
    limits->mipmapPrecisionBits = MAX(gl->mipmap_bits, 4);
}

static void fill_raster_limits(VkPhysicalDeviceLimits *limits, const struct gl_limits *gl,
                               const struct features *features)
{
    limits->subPixelPrecisionBits = gl->subpixel_bits;
    limits->maxDrawIndexedIndexValue = UINT32_MAX;
    limits->maxDrawIndirectCount = INT32_MAX;
    limits->maxViewports = MIN(gl->viewports, MAX_VIEWPORTS);
    limits->viewportSubPixelBits = gl->viewport_subpixel_bits;
    limits->maxClipDistances = gl->clip_distances;
    limits->maxCullDistances = gl->cull_distances ? gl->cull_distances : gl->clip_distances;
    limits->maxCombinedClipAndCullDistances = MAX(gl->combined_distances, gl->clip_distances);
    for (uint32_t i = 0; i < 2; i++) {
        limits->maxViewportDimensions[i] = gl->viewport_size[i];
        limits->viewportBoundsRange[i] = gl->viewport_bounds[i];
    }
    limits->pointSizeRange[0] = limits->lineWidthRange[0] = 1;
    limits->pointSizeRange[1] = features->largePoints ? gl->point_size[1] : 1;
    limits->pointSizeGranularity = features->largePoints ? gl->point_size_granularity : 0;
    limits->lineWidthRange[1] = features->wideLines ? gl->line_width[1] : 1;
    limits->lineWidthGranularity = !features->wideLines                 ? 0
                                   : gl->line_width_granularity <= 0.5f ? 0.5f
                                                                        : 1;
    limits->timestampComputeAndGraphics = gl->timestamp_bits >= 36;
    limits->timestampPeriod = 1;
    limits->discreteQueuePriorities = 2;
}

static void fill_framebuffer_limits(struct physical_device *physical)
{
    const struct gl_limits *gl = &physical->caps.limits;
    const struct gl_format_caps *formats = &physical->caps.formats;
    VkPhysicalDeviceLimits *limits = &physical->properties.limits;
    limits->maxFramebufferWidth = gl->framebuffer_width;
    limits->maxFramebufferHeight = gl->framebuffer_height;
    limits->maxFramebufferLayers = MIN(gl->framebuffer_layers, gl->array_layers);
    limits->maxColorAttachments = MAX_COLOR_ATTACHMENTS;
    limits->framebufferColorSampleCounts = formats->color_samples;
    limits->framebufferDepthSampleCounts = formats->depth_stencil_samples;
    limits->framebufferStencilSampleCounts = formats->depth_stencil_samples;
    limits->framebufferNoAttachmentsSampleCounts =
        formats->color_samples & (2 * gl->framebuffer_samples - 1);
    limits->sampledImageColorSampleCounts = formats->color_samples;
    limits->sampledImageIntegerSampleCounts = formats->integer_samples;
    limits->sampledImageDepthSampleCounts = formats->depth_stencil_samples;
    limits->sampledImageStencilSampleCounts = formats->depth_stencil_samples;
    limits->storageImageSampleCounts = physical->features.shaderStorageImageMultisample
                                           ? formats->integer_samples & (2 * gl->image_samples - 1)
                                           : VK_SAMPLE_COUNT_1_BIT;
    limits->maxSampleMaskWords = 1;
    limits->standardSampleLocations = !((formats->color_samples | formats->depth_stencil_samples) &
                                        ~physical->caps.standard_samples);
    physical->properties.framebufferIntegerColorSampleCounts = formats->integer_samples;
}

static void fill_later_properties(struct properties *properties, const struct features *features)
{
    properties->subgroupSize = properties->minSubgroupSize = properties->maxSubgroupSize = 1;
    properties->subgroupSupportedStages = properties->requiredSubgroupSizeStages =
        VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT;
    /* All but the quad operations, which need four invocations. */
    properties->subgroupSupportedOperations = (VK_SUBGROUP_FEATURE_QUAD_BIT - 1) |
                                              VK_SUBGROUP_FEATURE_ROTATE_BIT |
                                              VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT;
    properties->maxComputeWorkgroupSubgroups = properties->limits.maxComputeWorkGroupInvocations;
    /* GL lets each implementation choose, so promise the weaker behaviour. */
    properties->pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_USER_CLIP_PLANES_ONLY;
    properties->maxMultiviewViewCount = 16;
    properties->maxMultiviewInstanceIndex = INT32_MAX;
    properties->maxMemoryAllocationSize = properties->maxBufferSize = MAX_ALLOCATION_BYTES;
    properties->denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE;
    properties->roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE;
    properties->shaderSignedZeroInfNanPreserveFloat16 = features->shaderFloat16;
    properties->shaderSignedZeroInfNanPreserveFloat32 = true;
    properties->supportedDepthResolveModes = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    properties->supportedStencilResolveModes = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    properties->independentResolveNone = properties->independentResolve = true;
    properties->maxTimelineSemaphoreValueDifference = UINT64_MAX;
    properties->storageTexelBufferOffsetAlignmentBytes =
        properties->uniformTexelBufferOffsetAlignmentBytes =
            properties->limits.minTexelBufferOffsetAlignment;
    properties->lineSubPixelPrecisionBits = properties->limits.subPixelPrecisionBits;
    properties->maxVertexAttribDivisor = DIVISOR_NEVER - 1;
    properties->supportsNonZeroFirstInstance = true;
    properties->depthStencilSwizzleOneSupport = true;
    properties->minImportedHostPointerAlignment = (VkDeviceSize)sysconf(_SC_PAGESIZE);
    properties->identicalMemoryTypeRequirements = true;
    memcpy(properties->optimalTilingLayoutUUID, properties->driverUUID, VK_UUID_SIZE);
    properties->dynamicRenderingLocalReadDepthStencilAttachments = true;
    properties->dynamicRenderingLocalReadMultisampledAttachments = true;
    properties->maxTransformFeedbackStreams = MAX_CAPTURE_STREAMS;
    properties->maxTransformFeedbackBuffers = MAX_CAPTURE_BUFFERS;
    properties->maxTransformFeedbackBufferSize = MAX_ALLOCATION_BYTES;
    properties->maxTransformFeedbackStreamDataSize =
        properties->maxTransformFeedbackBufferDataSize = 512;
    properties->maxTransformFeedbackBufferDataStride = 2048;
    properties->transformFeedbackQueries = properties->transformFeedbackDraw = true;
    properties->maxMultiDrawCount = 65536;
    properties->provokingVertexModePerPipeline = true;
    properties->robustStorageBufferAccessSizeAlignment = 4;
    properties->robustUniformBufferAccessSizeAlignment = 16;
    properties->maxCustomBorderColorSamplers =
        features->customBorderColors ? properties->limits.maxSamplerAllocationCount : 0;
    properties->defaultRobustnessStorageBuffers = properties->defaultRobustnessUniformBuffers =
        properties->defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
    properties->defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_DISABLED;
}

void physical_device_fill_properties(struct physical_device *physical,
                                     const struct settings *settings)
{
    struct properties *properties = &physical->properties;
    fill_identity(physical, settings);
    fill_resource_limits(&properties->limits, &physical->caps);
    fill_descriptor_limits(physical, settings);
    fill_stage_limits(&properties->limits, &physical->caps.limits);
    fill_raster_limits(&properties->limits, &physical->caps.limits, &physical->features);
    fill_framebuffer_limits(physical);
    fill_later_properties(properties, &physical->features);
}

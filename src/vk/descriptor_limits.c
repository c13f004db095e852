#include "vk/descriptor_limits.h"

#include "descriptor/descriptor.h"
#include "stream/state.h"
#include "vk/planes.h"

#define GRAPHICS_STAGES 5
#define INPUT_ATTACHMENTS 4
#define INLINE_BLOCKS 4
#define INLINE_BLOCK_BYTES 256
#define TABLE_DESCRIPTORS (1u << 20)
/* What llama.cpp needs. Those past GL's blocks are read as textures, or gathered. */
#define LEAST_STORAGE_BUFFERS 12
/* Vulkan 1.4's minimum. Each kind has its own limit, and their sum needs no other. */
#define LEAST_RESOURCES 200

/* What every stage can have at once. Stages with none read storage through textures. */
static uint32_t slots_per_stage(const struct shader_limits *limits, enum slot_class kind)
{
    uint32_t least = UINT32_MAX;
    uint32_t graphics_stages = 0;
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
        if (limits->per_stage[stage][kind]) {
            least = MIN(least, limits->per_stage[stage][kind]);
            graphics_stages += stage != STAGE_COMPUTE;
        }
    }
    return MIN(least,
               MIN(limits->combined[kind], limits->binding_points[kind]) / MAX(graphics_stages, 1));
}

static void fill_slot_limits(VkPhysicalDeviceLimits *limits, const struct shader_limits *gl)
{
    uint32_t outputs_per_stage =
        (gl->output_resources - MIN(gl->output_resources, MAX_COLOR_ATTACHMENTS)) / GRAPHICS_STAGES;
    uint32_t uniform = MAX(12, slots_per_stage(gl, SLOT_UNIFORM_BLOCK));
    uint32_t blocks = MAX(4, MIN(slots_per_stage(gl, SLOT_STORAGE_BLOCK), outputs_per_stage / 2));
    uint32_t storage = MAX(blocks, LEAST_STORAGE_BUFFERS);
    uint32_t images = MAX(4, MIN(slots_per_stage(gl, SLOT_IMAGE),
                                 outputs_per_stage - MIN(outputs_per_stage, blocks)));
    /* Input attachments take texture units too. */
    uint32_t textures =
        MAX(16 + INPUT_ATTACHMENTS, slots_per_stage(gl, SLOT_TEXTURE)) - INPUT_ATTACHMENTS;

    limits->maxBoundDescriptorSets = MAX_SETS;
    limits->maxPerStageDescriptorSamplers = textures;
    limits->maxPerStageDescriptorUniformBuffers = uniform;
    limits->maxPerStageDescriptorStorageBuffers = storage;
    limits->maxPerStageDescriptorSampledImages = textures;
    limits->maxPerStageDescriptorStorageImages = images;
    limits->maxPerStageDescriptorInputAttachments = INPUT_ATTACHMENTS;
    limits->maxPerStageResources =
        MAX(LEAST_RESOURCES,
            uniform + storage + textures + images + INPUT_ATTACHMENTS + MAX_COLOR_ATTACHMENTS);
    limits->maxDescriptorSetSamplers = STAGE_COUNT * textures;
    limits->maxDescriptorSetUniformBuffers = STAGE_COUNT * uniform;
    limits->maxDescriptorSetUniformBuffersDynamic = uniform;
    limits->maxDescriptorSetStorageBuffers = STAGE_COUNT * storage;
    limits->maxDescriptorSetStorageBuffersDynamic = storage;
    limits->maxDescriptorSetSampledImages = STAGE_COUNT * textures;
    limits->maxDescriptorSetStorageImages = STAGE_COUNT * images;
    limits->maxDescriptorSetInputAttachments = INPUT_ATTACHMENTS;
    /* Only what is written takes one of GL's outputs, and all the buffers can share one. */
    limits->maxFragmentCombinedOutputResources = storage + images + MAX_COLOR_ATTACHMENTS;
}

/* An array of any length works where push constants index it. A limit promises any index, which
 * takes handles, and no GL has those for buffers. */
static void fill_update_after_bind_limits(struct properties *properties, bool images, bool buffers)
{
    const VkPhysicalDeviceLimits *limits = &properties->limits;
#define TABLES_IF(condition, scope, name)                                                          \
    properties->scope##UpdateAfterBind##name = (condition) ? TABLE_DESCRIPTORS : limits->scope##name
#define SAME_AS_SLOTS(scope, name) TABLES_IF(false, scope, name)
    TABLES_IF(images, maxPerStageDescriptor, Samplers);
    TABLES_IF(images, maxPerStageDescriptor, SampledImages);
    TABLES_IF(images, maxPerStageDescriptor, StorageImages);
    TABLES_IF(buffers, maxPerStageDescriptor, StorageBuffers);
    SAME_AS_SLOTS(maxPerStageDescriptor, UniformBuffers);
    SAME_AS_SLOTS(maxPerStageDescriptor, InputAttachments);
    TABLES_IF(images, maxPerStage, Resources);
    TABLES_IF(images, maxDescriptorSet, Samplers);
    TABLES_IF(images, maxDescriptorSet, SampledImages);
    TABLES_IF(images, maxDescriptorSet, StorageImages);
    TABLES_IF(buffers, maxDescriptorSet, StorageBuffers);
    SAME_AS_SLOTS(maxDescriptorSet, UniformBuffers);
    SAME_AS_SLOTS(maxDescriptorSet, UniformBuffersDynamic);
    SAME_AS_SLOTS(maxDescriptorSet, StorageBuffersDynamic);
    SAME_AS_SLOTS(maxDescriptorSet, InputAttachments);
#undef SAME_AS_SLOTS
#undef TABLES_IF
    properties->maxUpdateAfterBindDescriptorsInAllPools = 16 * TABLE_DESCRIPTORS;
    properties->maxPerSetDescriptors = images ? TABLE_DESCRIPTORS : 1024;
    properties->robustBufferAccessUpdateAfterBind = true;

    properties->maxCombinedImageSamplerDescriptorCount = MAX_PLANES;
    properties->maxPushDescriptors = MAX_PUSH_DESCRIPTORS;
    properties->maxInlineUniformBlockSize = INLINE_BLOCK_BYTES;
    properties->maxInlineUniformTotalSize = INLINE_BLOCKS * INLINE_BLOCK_BYTES;
    properties->maxPerStageDescriptorInlineUniformBlocks = INLINE_BLOCKS;
    properties->maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = INLINE_BLOCKS;
    properties->maxDescriptorSetInlineUniformBlocks = INLINE_BLOCKS;
    properties->maxDescriptorSetUpdateAfterBindInlineUniformBlocks = INLINE_BLOCKS;
}

void fill_descriptor_limits(struct physical_device *physical, const struct settings *settings)
{
    const bool claimed = settings->claims_descriptor_indexing;
    fill_slot_limits(&physical->properties.limits, &physical->caps.shader);
    fill_update_after_bind_limits(&physical->properties, physical->bindless || claimed, claimed);
}

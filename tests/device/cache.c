/* Pipeline caches, cache control and creation feedback. */
#include "support/test.h"

#define OURS .vkongl_only = true
#define ONLY_CACHED VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT

struct blob {
    uint8_t *bytes;
    size_t size;
};

static struct blob save(VkPipelineCache cache)
{
    struct blob blob;
    VK_OK(vkGetPipelineCacheData(t.device, cache, &blob.size, NULL));
    blob.bytes = scratch(blob.size);
    VK_OK(vkGetPipelineCacheData(t.device, cache, &blob.size, blob.bytes));
    return blob;
}

static VkPipelineCache load(struct blob blob)
{
    /* A block of the exact size lets a sanitizer see a read past its end. */
    void *copy = malloc(MAX(blob.size, 1));
    EXPECT(copy);
    VkPipelineCache cache = CREATE(PipelineCache, .initialDataSize = blob.size,
                                   .pInitialData = memcpy(copy, blob.bytes, blob.size));
    free(copy);
    return cache;
}

/* Draws with a pipeline specialized to a colour, checks it, and tells whether the cache had it. */
static bool draws_from_cache(VkPipelineCache cache, uint32_t color)
{
    VkPipelineCreationFeedback feedback = {0}, stages[2];
    struct image target = render(
        3, .cache = cache, .layout = BIND(uniform_buffer(FLOATS(1, 1, 1, 1))),
        .fragment = "layout(constant_id = 3) const uint rgba = 0;"
                    "layout(binding = 0) uniform B { vec4 scale; };"
                    "layout(location = 0) out vec4 color;"
                    "void main() { color = unpackUnorm4x8(rgba).wzyx * scale; }",
        .specialization =
            &(VkSpecializationInfo){1, &(VkSpecializationMapEntry){3, 0, 4}, 4, &color},
        .next = INFO(PipelineCreationFeedbackCreateInfo, .pPipelineCreationFeedback = &feedback,
                     .pipelineStageCreationFeedbackCount = 2,
                     .pPipelineStageCreationFeedbacks = stages));
    EXPECT_FILLED(target, color);
    EXPECT(feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT);
    return feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
}

static struct blob blob_with(uint32_t color)
{
    VkPipelineCache cache = CREATE(PipelineCache);
    EXPECT(!draws_from_cache(cache, color));
    return save(cache);
}

TEST(cache, starts_with_the_standard_header)
{
    VkPipelineCacheHeaderVersionOne header;
    struct blob blob = save(CREATE(PipelineCache));
    EXPECT(blob.size >= sizeof(header));
    memcpy(&header, blob.bytes, sizeof(header));
    EXPECT_WORDS(&header, sizeof(header), VK_PIPELINE_CACHE_HEADER_VERSION_ONE,
                 t.properties.vendorID, t.properties.deviceID);
    EXPECT_BYTES(header.pipelineCacheUUID, t.properties.pipelineCacheUUID, VK_UUID_SIZE);
}

TEST(cache, serves_another_device, OURS)
{
    struct blob blob = blob_with(RED);
    close_device();
    open_device();
    VkPipelineCache cache = load(blob);
    EXPECT(draws_from_cache(cache, RED));
    EXPECT(!draws_from_cache(cache, GREEN));
    EXPECT(draws_from_cache(cache, GREEN));
}

/* That file holds this pipeline for RED. Another build may compile anew. */
TEST(cache, of_the_first_release_is_accepted)
{
    struct blob blob;
    blob.bytes = (uint8_t *)read_file(build_path("tests/offers/cache-1.bin"), &blob.size);
    EXPECT(blob.bytes);
    VkPipelineCache cache = load(blob);
    draws_from_cache(cache, RED);
    draws_from_cache(cache, GREEN);
    EXPECT(draws_from_cache(load(save(cache)), RED) || !on_vkongl());
}

TEST(cache, merges, OURS)
{
    VkPipelineCache merged = load(blob_with(RED));
    VK_OK(vkMergePipelineCaches(
        t.device, merged, COUNTED(VkPipelineCache, load(blob_with(GREEN)), load(blob_with(RED)))));
    merged = load(save(merged));
    EXPECT(draws_from_cache(merged, RED) && draws_from_cache(merged, GREEN));
}

TEST(cache, gives_whole_entries_to_a_short_buffer, OURS)
{
    VkPipelineCache cache = load(blob_with(RED));
    draws_from_cache(cache, GREEN);
    struct blob blob = save(cache);
    blob.size--;
    EXPECT_RESULT(vkGetPipelineCacheData(t.device, cache, &blob.size, blob.bytes), VK_INCOMPLETE);
    VkPipelineCache partial = load(blob);
    EXPECT(draws_from_cache(partial, RED) != draws_from_cache(partial, GREEN));
    blob.size = 31;
    EXPECT_RESULT(vkGetPipelineCacheData(t.device, cache, &blob.size, blob.bytes), VK_INCOMPLETE);
    EXPECT_EQ(blob.size, 0);
}

TEST(cache, is_ignored_when_stale, OURS)
{
    struct blob blob = blob_with(RED);
    blob.bytes[offsetof(VkPipelineCacheHeaderVersionOne, pipelineCacheUUID)] ^= 1;
    EXPECT(!draws_from_cache(load(blob), RED));
}

TEST(cache, is_ignored_when_cut_short_or_damaged, OURS, .unvalidated = true)
{
    struct blob blob = blob_with(RED);
    for (size_t size = 1; size < blob.size; size += size / 2 + 3)
        EXPECT(!draws_from_cache(load((struct blob){blob.bytes, size}), RED));
    for (size_t at = 0; at < blob.size; at += at / 4 + 3) {
        blob.bytes[at] ^= 0x80;
        EXPECT_MSG(!draws_from_cache(load(blob), RED), "damage at byte %zu went unnoticed", at);
        blob.bytes[at] ^= 0x80;
    }
    EXPECT(draws_from_cache(load(blob), RED));
}

TEST(cache, tells_layouts_apart, OURS)
{
    VkPipelineCache cache = CREATE(PipelineCache);
    VkShaderModule module = make_shader(
        COMPUTE, "layout(binding = 1) buffer B { uint word; }; void main() { word++; }");
    struct buffer out = WORDS(0);
    for (uint32_t before = 0; before < 3; before++) {
        VkDescriptorSetLayout set_layout =
            SET_LAYOUT(0, {0, UNIFORM_BUFFER, before}, {1, STORAGE_BUFFER, 1});
        VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
        VkDescriptorSet set = make_set(set_layout);
        WRITE(set, 1, 0, storage_buffer(out));
        bind_set(layout, 0, set);
        VkPipeline pipeline;
        VK_OK(vkCreateComputePipelines(t.device, cache, 1, COMPUTE_INFO(layout, module), NULL,
                                       &pipeline));
        dispatch(OWN(Pipeline, pipeline), 1);
    }
    submit();
    EXPECT_WORDS(out.words, 3);
}

TEST(cache, control_refuses_to_compile_and_returns_early, OURS)
{
    VkPipelineCache cache =
        CREATE(PipelineCache, .flags = VK_PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT);
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    VkShaderModule module = make_shader(COMPUTE, "void main() {}");
    VkComputePipelineCreateInfo infos[] = {
        *COMPUTE_INFO(layout, module,
                      .flags = ONLY_CACHED | VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT),
        *COMPUTE_INFO(layout, module)};
    VkPipeline pipelines[2];
    memset(pipelines, 0xff, sizeof(pipelines));
    EXPECT_RESULT(vkCreateComputePipelines(t.device, cache, 2, infos, NULL, pipelines),
                  VK_PIPELINE_COMPILE_REQUIRED);
    EXPECT(!pipelines[0] && !pipelines[1]);
    infos[0].flags = ONLY_CACHED;
    EXPECT_RESULT(vkCreateComputePipelines(t.device, cache, 2, infos, NULL, pipelines),
                  VK_PIPELINE_COMPILE_REQUIRED);
    EXPECT(!pipelines[0] && OWN(Pipeline, pipelines[1]));
    VK_OK(vkCreateComputePipelines(t.device, cache, 1, infos, NULL, pipelines));
    OWN(Pipeline, pipelines[0]);
}

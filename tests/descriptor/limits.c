/* One pipeline at every reported descriptor limit at once, and pipelines past what GL holds. */
#include "descriptor/probe.h"

/* With handles the limits are very large, and the tests of tables take over. */
#define MOST_TRIED 64

struct plan {
    VkDescriptorSetLayoutBinding bindings[32];
    struct read reads[32];
    uint32_t count;
};

static void add(struct plan *plan, VkDescriptorType type, uint32_t count, VkShaderStageFlags stage)
{
    uint32_t i = plan->count++;
    plan->bindings[i] = (VkDescriptorSetLayoutBinding){i, type, count, stage};
    plan->reads[i] = (struct read){1, i, type, type == INLINE_BLOCK ? count / 4 : count};
}

/* The probe's own set takes one storage buffer and one sampled image. */
static struct plan plan_for(VkShaderStageFlags stage)
{
    VkPhysicalDeviceInlineUniformBlockProperties *inline_limits =
        get_properties(INFO(PhysicalDeviceInlineUniformBlockProperties));
    uint32_t textures = MIN(
        MIN(t.limits.maxPerStageDescriptorSampledImages, t.limits.maxPerStageDescriptorSamplers),
        MOST_TRIED);
    uint32_t uniforms = MIN(t.limits.maxPerStageDescriptorUniformBuffers, MOST_TRIED);
    uint32_t buffers = MIN(t.limits.maxPerStageDescriptorStorageBuffers, MOST_TRIED);
    uint32_t images = MIN(t.limits.maxPerStageDescriptorStorageImages, MOST_TRIED);
    uint32_t total = textures + uniforms + buffers + images;
    EXPECT(t.limits.maxPerStageResources >= MIN(total, 128));
    if (total > t.limits.maxPerStageResources)
        textures -= total - t.limits.maxPerStageResources;

    struct plan plan = {0};
    add(&plan, COMBINED, textures - 2, stage);
    add(&plan, SAMPLER, 1, stage); /* which makes the probe read its own image */
    add(&plan, UNIFORM_TEXELS, 1, stage);
    add(&plan, UNIFORM_BUFFER, uniforms, stage);
    add(&plan, STORAGE_BUFFER, buffers - 1, stage);
    add(&plan, STORAGE_IMAGE, images - 1, stage);
    add(&plan, STORAGE_TEXELS, 1, stage);
    for (uint32_t i = 0; i < MIN(inline_limits->maxPerStageDescriptorInlineUniformBlocks, 8); i++)
        add(&plan, INLINE_BLOCK, MIN(inline_limits->maxInlineUniformBlockSize, 256), stage);
    return plan;
}

static void read_at_every_limit(VkPipelineBindPoint bind_point, VkShaderStageFlags stage)
{
    struct plan plan = plan_for(stage);
    VkDescriptorSetLayout set_layout = make_set_layout(0, NULL, plan.count, plan.bindings);
    VkDescriptorSet set = make_set(set_layout);
    uint32_t words[1024], count = 0;
    for (uint32_t i = 0; i < plan.count; i++) {
        for (uint32_t element = 0; element < plan.reads[i].count; element++, count++) {
            VkDescriptorType type = plan.reads[i].type;
            words[count] = type == SAMPLER ? 3 : 1000 + count;
            if (type == INLINE_BLOCK)
                WRITE_INLINE(set, i, 4 * element, words[count]);
            else
                WRITE(set, i, element, yields(type, words[count]));
        }
    }
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    bind_set(layout, 1, set);
    run_probe(make_probe(layout, bind_point, plan.count, plan.reads));
    expect_read_at(HERE, count, words);
}

TEST(limits, all_at_once_in_compute, .vkongl_only = true)
{
    read_at_every_limit(AT_COMPUTE, COMPUTE);
}

TEST(limits, all_at_once_in_the_fragment_stage, .vkongl_only = true)
{
    read_at_every_limit(AT_GRAPHICS, FRAGMENT);
}

TEST(limits, every_set_and_dynamic_buffer)
{
    uint32_t sets = MIN(t.limits.maxBoundDescriptorSets, 12) - 1;
    uint32_t dynamic = MIN(MIN(t.limits.maxDescriptorSetUniformBuffersDynamic,
                               t.limits.maxPerStageDescriptorUniformBuffers),
                           32);
    VkDescriptorSetLayout set_layouts[12] = {probe_set_layout()};
    VkDescriptorSet handles[12];
    struct read reads[12];
    uint32_t words[32], offsets[32], count = 0;
    for (uint32_t i = 0; i < sets; i++) {
        uint32_t share = dynamic / sets + (i < dynamic % sets);
        set_layouts[i + 1] = SET_LAYOUT(0, {0, UNIFORM_DYNAMIC, share, COMPUTE});
        handles[i] = make_set(set_layouts[i + 1]);
        reads[i] = (struct read){i + 1, 0, UNIFORM_DYNAMIC, share};
        for (uint32_t element = 0; element < share; element++, count++) {
            WRITE(handles[i], 0, element, yields(UNIFORM_DYNAMIC, 10 * count));
            offsets[count] = count % DYNAMIC_STEPS * DYNAMIC_STEP_BYTES;
            words[count] = 10 * count + count % DYNAMIC_STEPS;
        }
    }
    VkPipelineLayout layout = make_pipeline_layout(sets + 1, set_layouts);
    vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, layout, 1, sets, handles, count, offsets);
    run_probe(make_probe(layout, AT_COMPUTE, MIN(sets, dynamic), reads));
    expect_read_at(HERE, count, words);
}

TEST(limits, largest_uniform_buffer_and_push_constants)
{
    uint32_t range = MIN(t.limits.maxUniformBufferRange, 65536),
             push_size = t.limits.maxPushConstantsSize;
    struct buffer out = WORDS(0, 0), uniforms = make_buffer(range, NULL);
    uniforms.words[range / 4 - 1] = 1;
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, UNIFORM_BUFFER, 1});
    VkDescriptorSet set = make_set(set_layout);
    WRITE(set, 0, 0, storage_buffer(out));
    WRITE(set, 1, 0, uniform_buffer(uniforms));
    VkPipelineLayout layout =
        CREATE(PipelineLayout, .setLayoutCount = 1, .pSetLayouts = &set_layout,
               .pushConstantRangeCount = 1,
               .pPushConstantRanges = &(VkPushConstantRange){COMPUTE, 0, push_size});
    bind_set(layout, 0, set);
    vkCmdPushConstants(t.cmd, layout, COMPUTE, push_size - 4, 4, &(uint32_t){2});
    dispatch(
        compute_pipeline(
            layout, text("layout(binding = 0) buffer Out { uvec2 words; };"
                         "layout(binding = 1) uniform B { uvec4 data[%u]; };"
                         "layout(push_constant) uniform Push { layout(offset = %u) uint last; };"
                         "void main() { words = uvec2(data[data.length() - 1].w, last); }",
                         range / 16, push_size - 4)),
        1);
    submit();
    EXPECT_WORDS(out.words, 1, 2);
}

/* Samples each of `side` images through each of `side` samplers, and adds it all up. */
static VkResult sum_over_pairs(uint32_t side, uint32_t *sum)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, SAMPLED_IMAGE, side}, {2, SAMPLER, side});
    VkDescriptorSet set = make_set(set_layout);
    struct buffer out = WORDS(0);
    WRITE(set, 0, 0, storage_buffer(out));
    const char *body = "";
    for (uint32_t i = 0; i < side; i++) {
        WRITE(set, 1, i, yields(SAMPLED_IMAGE, i + 1));
        WRITE(set, 2, i, sampler_only(CREATE(Sampler, .maxLod = (float)i)));
        for (uint32_t j = 0; j < side; j++)
            body = text("%s sum += texture(usampler2D(images[%u], samplers[%u]), vec2(0)).x;", body,
                        i, j);
    }
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkShaderModule module =
        make_shader(COMPUTE, text("layout(binding = 0) buffer Out { uint sum; };"
                                  "layout(binding = 1) uniform utexture2D images[%u];"
                                  "layout(binding = 2) uniform sampler samplers[%u];"
                                  "void main() { %s }",
                                  side, side, body));
    VkPipeline pipeline;
    VkResult result = try_compute_pipeline(layout, module, NULL, &pipeline);
    if (result == VK_SUCCESS) {
        bind_set(layout, 0, set);
        dispatch(OWN(Pipeline, pipeline), 1);
        submit();
    }
    *sum = out.words[0];
    return result;
}

TEST(limits, pairs_that_fill_the_texture_units)
{
    uint32_t sum;
    VK_OK(sum_over_pairs(4, &sum));
    EXPECT_EQ(sum, 4 * (1 + 2 + 3 + 4));
}

TEST(limits, more_pairs_than_texture_units)
{
    uint32_t sum;
    VK_OK(sum_over_pairs(7, &sum));
    EXPECT_EQ(sum, 7 * (1 + 2 + 3 + 4 + 5 + 6 + 7));
}

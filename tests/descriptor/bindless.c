/* Tables of images that no GL has slots for, read with a different index in each lane. */
#include "descriptor/probe.h"

#define SLOTS 100000
#define IN_USE 320
#define GROUP_SIZE 64
#define TABLE_FLAGS                                                                                \
    (VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT | VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |     \
     VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT)

struct table {
    VkDescriptorSet set;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    struct buffer words; /* a lane's slot goes in, and what it read comes out */
    struct descriptor descriptors[IN_USE];
};

static uint32_t slot_of(uint32_t lane)
{
    return SLOTS - 1 - lane * 7919 % SLOTS;
}

/* Binding 2 is the table, and binding 1 holds four samplers. `value` reads `table[SLOT]`. */
static struct table *make_table(VkDescriptorType type, const char *declaration, const char *value)
{
    REQUIRE(t.features12.runtimeDescriptorArray &&
            t.features12.descriptorBindingVariableDescriptorCount);
    REQUIRE(t.properties12.maxPerStageDescriptorUpdateAfterBindSampledImages >= SLOTS);
    VkDescriptorSetLayout set_layout = FLAGGED_LAYOUT(
        AFTER_BIND_LAYOUT,
        BINDING_FLAGS(0, 0, TABLE_FLAGS | VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT),
        {0, STORAGE_BUFFER, 1, COMPUTE}, {1, SAMPLER, 4, COMPUTE},
        {2, type, SLOTS + 1000, COMPUTE});
    VkDescriptorPool pool = POOL(VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT, NULL, 1,
                                 {STORAGE_BUFFER, 1}, {SAMPLER, 4}, {type, SLOTS});
    struct table *table = scratch(sizeof(*table));
    VK_OK(vkAllocateDescriptorSets(
        t.device,
        INFO(DescriptorSetAllocateInfo,
             .pNext = INFO(DescriptorSetVariableDescriptorCountAllocateInfo,
                           .descriptorSetCount = 1, .pDescriptorCounts = &(uint32_t){SLOTS}),
             .descriptorPool = pool, .descriptorSetCount = 1, .pSetLayouts = &set_layout),
        &table->set));

    table->words = make_buffer(IN_USE * sizeof(uint32_t), NULL);
    WRITE(table->set, 0, 0, storage_buffer(table->words));
    for (uint32_t i = 0; i < 4; i++) {
        VkSamplerAddressMode mode =
            i % 2 ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER : VK_SAMPLER_ADDRESS_MODE_REPEAT;
        WRITE(table->set, 1, i,
              sampler_only(CREATE(Sampler, .addressModeU = mode,
                                  .borderColor = VK_BORDER_COLOR_INT_OPAQUE_WHITE)));
    }
    for (uint32_t lane = 0; lane < IN_USE; lane++) {
        table->descriptors[lane] = yields(type, 1000 + lane);
        WRITE(table->set, 2, slot_of(lane), table->descriptors[lane]);
    }
    table->layout = PIPELINE_LAYOUT(set_layout);
    table->pipeline =
        compute_pipeline(table->layout, text("#extension GL_EXT_nonuniform_qualifier : require\n"
                                             "#define LANE gl_GlobalInvocationID.x\n"
                                             "#define SLOT nonuniformEXT(words[LANE])\n"
                                             "layout(local_size_x = %d) in;"
                                             "layout(binding = 0) buffer Words { uint words[]; };"
                                             "layout(binding = 1) uniform sampler samplers[4];"
                                             "layout(binding = 2) %s table[];"
                                             "void main() { words[LANE] = %s; }",
                                             GROUP_SIZE, declaration, value));
    return table;
}

static void record_reading(const struct table *table)
{
    for (uint32_t lane = 0; lane < IN_USE; lane++)
        table->words.words[lane] = slot_of(lane);
    bind_set(table->layout, 0, table->set);
    dispatch(table->pipeline, IN_USE / GROUP_SIZE);
}

static void expect_each_lane_reads_its_own(const struct table *table)
{
    record_reading(table);
    submit();
    for (uint32_t lane = 0; lane < IN_USE; lane++)
        EXPECT_EQ(table->words.words[lane], 1000 + lane);
}

static struct table *combined_table(void)
{
    REQUIRE(t.features12.shaderSampledImageArrayNonUniformIndexing);
    return make_table(COMBINED, "uniform usampler2D", "texture(table[SLOT], vec2(.5)).x");
}

TEST(bindless, combined_samplers)
{
    expect_each_lane_reads_its_own(combined_table());
}

TEST(bindless, separate_samplers)
{
    REQUIRE(t.features12.shaderSampledImageArrayNonUniformIndexing);
    struct table *table = make_table(SAMPLED_IMAGE, "uniform utexture2D",
                                     "texture(nonuniformEXT(usampler2D(table[SLOT], "
                                     "samplers[nonuniformEXT(LANE % 4)])), vec2(1.5, .5)).x");
    record_reading(table);
    submit();
    for (uint32_t lane = 0; lane < IN_USE; lane++)
        EXPECT_EQ(table->words.words[lane], lane % 2 ? 1 : 1000 + lane);
}

TEST(bindless, one_sampler_that_is_not_the_first)
{
    REQUIRE(t.features12.shaderSampledImageArrayNonUniformIndexing);
    struct table *table =
        make_table(SAMPLED_IMAGE, "uniform utexture2D",
                   "texture(nonuniformEXT(usampler2D(table[SLOT], samplers[1])), vec2(1.5, .5)).x");
    record_reading(table);
    submit();
    EXPECT_WORDS(table->words.words, 1, 1);
}

TEST(bindless, storage_images)
{
    REQUIRE(t.features12.shaderStorageImageArrayNonUniformIndexing);
    struct table *table = make_table(STORAGE_IMAGE, "layout(r32ui) uniform uimage2D",
                                     "imageAtomicAdd(table[SLOT], ivec2(0), LANE)");
    expect_each_lane_reads_its_own(table);
    record_reading(table);
    submit();
    for (uint32_t lane = 0; lane < IN_USE; lane++)
        EXPECT_EQ(table->words.words[lane], 1000 + 2 * lane);
}

TEST(bindless, uniform_texel_buffers)
{
    REQUIRE(t.features12.shaderUniformTexelBufferArrayNonUniformIndexing);
    expect_each_lane_reads_its_own(
        make_table(UNIFORM_TEXELS, "uniform utextureBuffer", "texelFetch(table[SLOT], 0).x"));
}

TEST(bindless, texel_buffers_and_storage_images_at_once)
{
    REQUIRE(t.features12.shaderUniformTexelBufferArrayNonUniformIndexing &&
            t.features12.shaderStorageImageArrayNonUniformIndexing);
    struct table *texels =
        make_table(UNIFORM_TEXELS, "uniform utextureBuffer", "texelFetch(table[SLOT], 0).x");
    expect_each_lane_reads_its_own(texels);
    expect_each_lane_reads_its_own(make_table(STORAGE_IMAGE, "layout(r32ui) uniform uimage2D",
                                              "imageLoad(table[SLOT], ivec2(0)).x"));
    expect_each_lane_reads_its_own(texels);
}

TEST(bindless, sizes_come_with_the_handles)
{
    REQUIRE(t.features12.shaderSampledImageArrayNonUniformIndexing);
    struct table *table =
        make_table(SAMPLED_IMAGE, "uniform utexture2D",
                   "uint(dot(textureSize(usampler2D(table[SLOT], samplers[0]), 1),"
                   "         vec2(100, 10))) +"
                   "textureQueryLevels(usampler2D(table[SLOT], samplers[0]))");
    WRITE(table->set, 2, slot_of(1),
          sampled_image(make_image(VK_FORMAT_R32_UINT, 14, 4, .levels = 3).view));
    record_reading(table);
    submit();
    EXPECT_EQ(table->words.words[1], 723);
}

TEST(bindless, table_follows_updates_and_destruction)
{
    struct table *table = combined_table();
    expect_each_lane_reads_its_own(table);
    DESTROY(table->descriptors[0].image.imageView);
    DESTROY(table->descriptors[1].image.sampler);
    struct descriptor fresh = TEXTURE(7);
    WRITE(table->set, 2, slot_of(0), fresh);
    record_reading(table);
    copy_descriptors(table->set, 2, slot_of(5), table->set, 2, slot_of(1), 1);
    submit();
    EXPECT_WORDS(table->words.words, 7, 1005, 1002);
}

TEST(bindless, handles_are_cached_and_released_with_their_views, WITH_STATS)
{
    struct table *table = combined_table();
    uint64_t before = read_stats().handles;
    expect_each_lane_reads_its_own(table);
    uint64_t in_use = read_stats().handles;
    EXPECT(in_use >= before + IN_USE);
    expect_each_lane_reads_its_own(table);
    EXPECT_EQ(read_stats().handles, in_use);
    for (uint32_t lane = 0; lane < IN_USE; lane++)
        DESTROY(table->descriptors[lane].image.imageView);
    EXPECT(read_stats().handles <= in_use - IN_USE);
}

TEST(bindless, withheld_by_the_setting, .vkongl_only = true, .environment = "VKONGL_BINDLESS=never")
{
    EXPECT(t.properties12.maxPerStageDescriptorUpdateAfterBindSampledImages < SLOTS);
    EXPECT(!t.features12.descriptorIndexing);
    EXPECT(!has_extension("VK_EXT_descriptor_indexing"));
}

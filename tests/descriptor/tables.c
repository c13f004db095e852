/* Tables of any size with no handles: push constants and inline blocks choose the elements. */
#include "descriptor/pairs.h"

#define IMAGES 100000
#define SAMPLERS 2048
#define TABLE_FLAGS                                                                                \
    (VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT | VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT)
/* Tables need no setting. Their layouts are valid only with the limits that it gives. */
#define CLAIMED .environment = "VKONGL_DESCRIPTOR_INDEXING=always"

/* Element 90,000 + i of the images and 2,000 + i of the samplers have the number i, below 16. */
static struct pairs make_tables(VkDescriptorType type)
{
    VkDescriptorSetLayout layout = FLAGGED_LAYOUT(
        AFTER_BIND_LAYOUT, BINDING_FLAGS(0, TABLE_FLAGS, TABLE_FLAGS, 0),
        {0, STORAGE_BUFFER, 1, COMPUTE | FRAGMENT}, {1, type, IMAGES, COMPUTE | FRAGMENT},
        {2, SAMPLER, SAMPLERS, COMPUTE | FRAGMENT}, {3, INLINE_BLOCK, 16, COMPUTE});
    VkDescriptorPool pool =
        POOL(VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
             INFO(DescriptorPoolInlineUniformBlockCreateInfo, .maxInlineUniformBlockBindings = 1),
             1, {STORAGE_BUFFER, 1}, {type, IMAGES}, {SAMPLER, SAMPLERS}, {INLINE_BLOCK, 16});
    struct pairs pairs = {allocate_set(pool, layout), PIPELINE_LAYOUT(layout),
                          make_buffer(256, NULL)};
    WRITE(pairs.set, 0, 0, storage_buffer(pairs.out));
    for (uint32_t i = 0; i < 16 && type == SAMPLED_IMAGE; i++) {
        WRITE(pairs.set, 1, 90000 + i, sampled_image(numbered_image(i)));
        WRITE(pairs.set, 2, 2000 + i, sampler_only(numbered_sampler(i)));
    }
    return pairs;
}

#define MATERIAL_SHADER                                                                            \
    PAIR_SHADER(, )                                                                                \
    "layout(push_constant) uniform Push { uint material, packed; };"                               \
    "uint look(uint i) { return READ(i, packed & 0xffffu); }"                                      \
    "void main() { r[packed >> 16] = look(2 * material) + look(2 * material + 1); }"

static void draw_materials(void)
{
    struct pairs pairs = make_tables(SAMPLED_IMAGE);
    struct descriptor late[] = {sampled_image(numbered_image(77)),
                                sampled_image(numbered_image(78))};
    VkPipeline pipeline =
        graphics_pipeline(.fragment = MATERIAL_SHADER, .layout = pairs.layout, .no_color = true);
    begin_rendering(NULL, NULL);
    bind_set(pairs.layout, 0, pairs.set);
    bind_graphics(pipeline);
    for (uint32_t i = 0; i < 4; i++) {
        PUSH_CONSTANTS(pairs.layout, uint32_t, i < 3 ? 45000 + i : 0, i << 16 | (2000 + i));
        draw(3);
    }
    end_rendering();
    write_descriptors(pairs.set, 1, 0, 2, late);
    submit();
    EXPECT_WORDS(pairs.out.words, pair_word(0, 0) + pair_word(1, 0),
                 pair_word(2, 1) + pair_word(3, 1), pair_word(4, 2) + pair_word(5, 2),
                 pair_word(77, 3) + pair_word(78, 3));
}

TEST(tables, follow_each_push_and_writes_after_the_bind, CLAIMED)
{
    draw_materials();
}

TEST(tables, need_no_setting, .unvalidated = true)
{
    draw_materials();
}

TEST(tables, take_a_slot_for_each_use, .vkongl_only = true,
     .environment = "VKONGL_DESCRIPTOR_INDEXING=always VKONGL_DEBUG=bindings")
{
    compute_pipeline(make_tables(SAMPLED_IMAGE).layout, MATERIAL_SHADER);
    const char *log = EXPECT_MESSAGE("binding 1 [?] with the sampler at set 0 binding 2 [?]");
    EXPECT_EQ(count_occurrences(log, "step 2"), 2);
    EXPECT(!strstr(log, "performance"));
}

TEST(tables, index_may_take_any_way_from_the_push_constants, CLAIMED)
{
    struct pairs pairs = make_tables(SAMPLED_IMAGE);
    PUSH_CONSTANTS(pairs.layout, uint32_t, 90000, 1, 0x40400000, 0x0530, 90004, 90009, 2, 3);
    WRITE_INLINE(pairs.set, 3, 0, 0, 2001, 90011, 0);
    const uint32_t *words = run_pairs(
        pairs, PAIR_SHADER(, ) "struct Ids { uvec2 pair; uint list[2]; };"
                               "layout(push_constant) uniform Push {"
                               "    uint base, flag; float real; uint bits; Ids ids; };"
                               "layout(binding = 3) uniform Inline { uvec4 given; };\n"
                               "#define AT(i) READ(i, given.y)\n"
                               "const uint offsets[] = {7, 14};"
                               "uint global;"
                               "void fetch(out uint i) { i = base + 13; }"
                               "uint shifted(uint by) { return base + by; }"
                               "void main() { Ids copy = ids; uint i = base; i += 1; r[0] = AT(i);"
                               "    r[1] = AT(copy.pair.yx.x);"
                               "    r[2] = AT(base + uint(real));"
                               "    r[3] = AT(base + bitfieldExtract(bits, 8, 4));"
                               "    r[4] = AT(min(given.z, 90015u));"
                               "    r[5] = AT(base + ids.list[flag - 1]);"
                               "    if (flag != 0) i = ids.pair.x; else i = 0;"
                               "    r[6] = AT(i);"
                               "    r[7] = AT(base + offsets[r[20] + 1]);"
                               "    fetch(global); r[8] = AT(global);"
                               "    for (uint n = 0; n < 3; n++) r[9 + n] = AT(shifted(n)); }");
    static const uint32_t images[] = {1, 9, 3, 5, 11, 2, 4, 14, 13, 0, 1, 2};
    for (uint32_t i = 0; i < ARRAY_SIZE(images); i++)
        EXPECT_EQ(words[i], pair_word(images[i], 1));
}

/* As an optimizer leaves it: the counter is a phi. */
TEST(tables, loop_in_ssa_form_walks_from_a_pushed_base, CLAIMED)
{
    struct pairs pairs = make_tables(STORAGE_BUFFER);
    struct buffer counts[] = {WORDS(0), WORDS(0), WORDS(0)};
    for (uint32_t i = 0; i < 3; i++)
        WRITE(pairs.set, 1, 70000 + i, storage_buffer(counts[i]));
    PUSH_CONSTANTS(pairs.layout, uint32_t, 70000);
    run_pairs(
        pairs,
        "OpCapability Shader OpCapability RuntimeDescriptorArray"
        " OpCapability StorageBufferArrayDynamicIndexing"
        " OpExtension \"SPV_EXT_descriptor_indexing\" OpMemoryModel Logical GLSL450"
        " OpEntryPoint GLCompute %main \"main\" OpExecutionMode %main LocalSize 1 1 1"
        " OpDecorate %Block Block OpMemberDecorate %Block 0 Offset 0"
        " OpDecorate %table DescriptorSet 0 OpDecorate %table Binding 1"
        " %void = OpTypeVoid %proc = OpTypeFunction %void %bool = OpTypeBool"
        " %uint = OpTypeInt 32 0 %c0 = OpConstant %uint 0 %c1 = OpConstant %uint 1"
        " %c3 = OpConstant %uint 3 %Block = OpTypeStruct %uint"
        " %Table = OpTypeRuntimeArray %Block %table_ptr = OpTypePointer StorageBuffer %Table"
        " %word_ptr = OpTypePointer StorageBuffer %uint"
        " %push_ptr = OpTypePointer PushConstant %Block"
        " %base_ptr = OpTypePointer PushConstant %uint"
        " %table = OpVariable %table_ptr StorageBuffer %push = OpVariable %push_ptr PushConstant"
        " %main = OpFunction %void None %proc %start = OpLabel"
        " %at_base = OpAccessChain %base_ptr %push %c0 %base = OpLoad %uint %at_base"
        " OpBranch %head %head = OpLabel %i = OpPhi %uint %c0 %start %next %body"
        " %more = OpULessThan %bool %i %c3 OpLoopMerge %end %body None"
        " OpBranchConditional %more %body %end %body = OpLabel"
        " %index = OpIAdd %uint %base %i %word = OpAccessChain %word_ptr %table %index %c0"
        " OpStore %word %index %next = OpIAdd %uint %i %c1 OpBranch %head"
        " %end = OpLabel OpReturn OpFunctionEnd");
    for (uint32_t i = 0; i < 3; i++)
        EXPECT_EQ(counts[i].words[0], 70000 + i);
}

TEST(tables, two_selectors_may_pick_one_buffer, CLAIMED)
{
    struct pairs pairs = make_tables(STORAGE_BUFFER);
    struct buffer words = WORDS(0, 0, 0, 4);
    WRITE(pairs.set, 1, 3, storage_buffer(words));
    PUSH_CONSTANTS(pairs.layout, uint32_t, 3, 3);
    run_pairs(pairs,
              "#extension GL_EXT_nonuniform_qualifier : require\n"
              "layout(binding = 1) buffer B { uint w[]; } table[];"
              "layout(push_constant) uniform Push { uint a, b; };"
              "void main() { uint i = a, old = table[i].w[i];"
              "    table[b].w[3] = 9; table[b].w[0] = old; table[b].w[1] = table[i].w[3]; }");
    EXPECT_WORDS(words.words, 4, 9, 0, 9);
}

TEST(tables, selector_picks_immutable_samplers_and_dynamic_offsets, SHOWING_STEPS)
{
    VkSampler samplers[16];
    for (uint32_t i = 0; i < 16; i++)
        samplers[i] = numbered_sampler(i);
    VkDescriptorSetLayout layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1, COMPUTE}, {1, SAMPLED_IMAGE, 16, COMPUTE},
                   {2, SAMPLER, 16, COMPUTE, samplers}, {3, UNIFORM_DYNAMIC, 3, COMPUTE});
    struct pairs pairs = {make_set(layout), PIPELINE_LAYOUT(layout), WORDS(0, 0)};
    WRITE(pairs.set, 0, 0, storage_buffer(pairs.out));
    for (uint32_t i = 0; i < 16; i++) {
        WRITE(pairs.set, 1, i, sampled_image(numbered_image(i)));
        WRITE(pairs.set, 3, i % 3, yields(UNIFORM_DYNAMIC, 10 * (i % 3)));
    }
    vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, pairs.layout, 0, 1, &pairs.set, 3,
                            (uint32_t[]){0, DYNAMIC_STEP_BYTES, 3 * DYNAMIC_STEP_BYTES});
    PUSH_CONSTANTS(pairs.layout, uint32_t, 9, 13, 2);
    dispatch(
        compute_pipeline(pairs.layout,
                         PAIR_SHADER(16, 16) "layout(push_constant) uniform P { uint i, s, u; };"
                                             "layout(binding = 3) uniform U { uint w; } us[3];"
                                             "void main() { r[0] = READ(i, s); r[1] = us[u].w; }"),
        1);
    submit();
    EXPECT_WORDS(pairs.out.words, pair_word(9, 13), 23);
    EXPECT_EQ(count_occurrences(EXPECT_MESSAGE("step 2"), "step 2"), 2);
}

TEST(tables, selectors_come_back_from_a_pipeline_cache, CLAIMED)
{
    struct pairs pairs = make_tables(SAMPLED_IMAGE);
    VkShaderModule module = make_shader(COMPUTE, MATERIAL_SHADER);
    VkPipelineCache cache = CREATE(PipelineCache, .initialDataSize = 0);
    VkPipeline pipeline;
    VK_OK(vkCreateComputePipelines(t.device, cache, 1, COMPUTE_INFO(pairs.layout, module), NULL,
                                   &pipeline));
    vkDestroyPipeline(t.device, pipeline, NULL);
    submit();
    VK_OK(vkCreateComputePipelines(
        t.device, cache, 1,
        COMPUTE_INFO(pairs.layout, module,
                     .flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT),
        NULL, &pipeline));
    bind_set(pairs.layout, 0, pairs.set);
    PUSH_CONSTANTS(pairs.layout, uint32_t, 45003, 2001);
    dispatch(OWN(Pipeline, pipeline), 1);
    submit();
    EXPECT_EQ(pairs.out.words[0], pair_word(6, 1) + pair_word(7, 1));
}

TEST(tables, index_from_a_buffer_fails_and_names_the_binding, .vkongl_only = true,
     .environment = "VKONGL_DESCRIPTOR_INDEXING=always VKONGL_BINDLESS=never")
{
    VkPipeline pipeline;
    VkShaderModule module =
        make_shader(COMPUTE, PAIR_SHADER(, ) "void main() { r[0] = READ(r[1], 0); }");
    EXPECT(try_compute_pipeline(make_tables(SAMPLED_IMAGE).layout, module, NULL, &pipeline) < 0);
    EXPECT_MESSAGE("set 0, binding 1");
}

TEST(tables, setting_claims_descriptor_indexing_with_one_warning, .vkongl_only = true, CLAIMED)
{
    EXPECT(t.features12.descriptorIndexing && has_extension("VK_EXT_descriptor_indexing"));
    EXPECT(t.properties12.maxPerStageDescriptorUpdateAfterBindStorageBuffers >= 500000);
    EXPECT(t.properties12.maxDescriptorSetUpdateAfterBindSampledImages >= 500000);
    EXPECT_EQ(count_occurrences(take_messages(), "VKONGL_DESCRIPTOR_INDEXING"), 1);
}

static void read_with_an_index_for_each_lane(VkDescriptorType type, uint32_t count,
                                             const char *declaration, const char *value)
{
    VkDescriptorSetLayout layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1, COMPUTE}, {1, type, count, COMPUTE});
    struct pairs pairs = {make_set(layout), PIPELINE_LAYOUT(layout), make_buffer(64, NULL)};
    WRITE(pairs.set, 0, 0, storage_buffer(pairs.out));
    for (uint32_t i = 0; i < count; i++)
        WRITE(pairs.set, 1, i, yields(type, 50 + i));
    for (uint32_t lane = 0; lane < 16; lane++)
        pairs.out.words[lane] = 5 * lane % count;
    run_pairs(pairs,
              text("#extension GL_EXT_nonuniform_qualifier : require\n"
                   "#define OWN table[nonuniformEXT(r[gl_LocalInvocationIndex])]\n"
                   "layout(local_size_x = 16) in; layout(binding = 0) buffer Out { uint r[]; };"
                   "layout(binding = 1) %s table[];"
                   "void main() { r[gl_LocalInvocationIndex] = %s; }",
                   declaration, value));
    for (uint32_t lane = 0; lane < 16; lane++)
        EXPECT_EQ(pairs.out.words[lane], 50 + 5 * lane % count);
}

TEST(tables, nonuniform_index_branches_over_an_array_that_fits, CLAIMED)
{
    read_with_an_index_for_each_lane(COMBINED, 16, "uniform usampler2D",
                                     "textureLod(OWN, vec2(0), 0).x");
    read_with_an_index_for_each_lane(UNIFORM_BUFFER, 12, "uniform B { uint w; }", "OWN.w");
    read_with_an_index_for_each_lane(STORAGE_BUFFER, 11, "buffer B { uint w; }",
                                     "atomicAdd(OWN.w, 0)");
}

TEST(indexing, storage_texel_buffers_take_a_nonuniform_index)
{
    REQUIRE(t.features12.shaderStorageTexelBufferArrayNonUniformIndexing);
    read_with_an_index_for_each_lane(STORAGE_TEXELS, 4, "layout(r32ui) uniform uimageBuffer",
                                     "imageAtomicAdd(OWN, 0, 0)");
}

/* As DXVK passes its samplers. */
TEST(tables, index_may_have_sixteen_bits, CLAIMED)
{
    REQUIRE(t.features11.storagePushConstant16);
    struct pairs pairs = make_tables(SAMPLED_IMAGE);
    PUSH_CONSTANTS(pairs.layout, uint16_t, 2001, 2003, 7, (uint16_t)-2);
    EXPECT_WORDS(
        run_pairs(pairs, "#extension GL_EXT_shader_16bit_storage : require\n" PAIR_SHADER(
                             , ) "layout(push_constant) uniform Push { u16vec2 with; i16vec2 by; };"
                                 "void main() { r[0] = READ(90000 + int(by.x), uint(with.y));"
                                 "              r[1] = READ(90005 + int(by.y), uint(with.x)); }"),
        pair_word(7, 3), pair_word(3, 1));
}

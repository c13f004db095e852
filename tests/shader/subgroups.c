/* Subgroups, which have one invocation. */
#include "common.h"

#define SUBGROUPS                                                                                  \
    EXTENSION(KHR_shader_subgroup_vote)                                                            \
    EXTENSION(KHR_shader_subgroup_ballot)                                                          \
    EXTENSION(KHR_shader_subgroup_arithmetic)                                                      \
    EXTENSION(KHR_shader_subgroup_shuffle)                                                         \
    EXTENSION(KHR_shader_subgroup_shuffle_relative) EXTENSION(KHR_shader_subgroup_clustered)

/* Each holds for an `x` of 5. */
static const char *const facts[] = {
    "subgroupElect() && subgroupAll(x == 5) && !subgroupAny(x == 4) && subgroupAllEqual(x)",
    "subgroupBallot(x == 5) == uvec4(1, 0, 0, 0) && subgroupBallot(x == 4) == uvec4(0)",
    "subgroupInverseBallot(uvec4(x)) && !subgroupBallotBitExtract(uvec4(x + 1), 0)",
    "subgroupBallotBitCount(uvec4(x)) == 1 && subgroupBallotExclusiveBitCount(uvec4(x)) == 0",
    "subgroupBallotFindMSB(uvec4(x)) == 0 && subgroupBroadcastFirst(x) == 5",
    "gl_SubgroupLeMask == uvec4(1, 0, 0, 0) && gl_SubgroupGtMask == uvec4(0)",
    "subgroupAdd(x) == 5 && subgroupInclusiveMul(vec2(x)) == vec2(5)",
    "subgroupExclusiveAdd(x) == 0 && subgroupExclusiveMul(vec2(x)) == vec2(1)",
    "subgroupExclusiveMin(x) == 0x7fffffff && subgroupExclusiveMax(x) == 1 << 31",
    "subgroupExclusiveMin(float(x)) > 3e38 && subgroupExclusiveMax(float(x)) < -3e38",
    "subgroupExclusiveAnd(uint(x)) == ~0u && subgroupExclusiveAnd(x == 4)",
    "subgroupShuffle(x, 0) + subgroupShuffleXor(x, 0) + subgroupShuffleDown(x, 0) == 15",
    "subgroupClusteredMax(x, 1) == 5",
};

static const char *count_of_leading_facts(void)
{
    const char *source = "uint count(int x) {";
    for (size_t i = 0; i < ARRAY_SIZE(facts); i++)
        source = text("%s if (!(%s)) return %zu;", source, facts[i], i);
    return text("%s return %zu; }", source, ARRAY_SIZE(facts));
}

TEST(shader_subgroups, operations_in_a_compute_shader, .vkongl_only = true)
{
    EXPECT_WORDS(results_of(text(SUBGROUPS OUT "%s void main() { r[0] = count(int(r[1]) + 5); }",
                                 count_of_leading_facts()), ),
                 ARRAY_SIZE(facts));
}

TEST(shader_subgroups, operations_in_a_fragment_shader, .vkongl_only = true)
{
    const char *fragment = text(
        SUBGROUPS COLOR "%s void main() {" GREEN_IF("count(int(gl_FragCoord.z) + 5) == %zu") "}",
        count_of_leading_facts(), ARRAY_SIZE(facts));
    EXPECT_FILLED(render(3, .fragment = fragment), GREEN);
}

TEST(shader_subgroups, rotation_by_whole_subgroups)
{
    REQUIRE(t.subgroup_rotate.shaderSubgroupRotateClustered);
    const char *source = ASSEMBLY_WITH(
        "OpCapability GroupNonUniformRotateKHR OpExtension \"SPV_KHR_subgroup_rotate\"", ONE_ENTRY,
        "", "")
        FUNCTION("main", "%x = OpGroupNonUniformRotateKHR %uint %c3 %c2 %c1 %c1" RESULT(0, "%x"));
    EXPECT_WORDS(results_of(source, ), 2);
}

TEST(shader_subgroups, full_subgroups_of_a_required_size)
{
    REQUIRE(t.subgroup_size.computeFullSubgroups);
    uint32_t size = t.properties11.subgroupSize;
    struct buffer out = make_results();
    VkShaderModule module =
        make_shader(COMPUTE, EXTENSION(KHR_shader_subgroup_ballot) OUT
                    "layout(local_size_x = 64) in;"
                    "void main() {"
                    "    atomicMax(r[0], gl_SubgroupSize); atomicMax(r[1], gl_SubgroupID + 1);"
                    "    uvec4 all = subgroupBallot(true);"
                    "    if (subgroupElect()) atomicAdd(r[2], subgroupBallotBitCount(all));"
                    "}");
    VkComputePipelineCreateInfo *info = COMPUTE_INFO(BIND(storage_buffer(out)), module);
    info->stage.flags = VK_PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT;
    info->stage.pNext =
        INFO(PipelineShaderStageRequiredSubgroupSizeCreateInfo, .requiredSubgroupSize = size);
    VkPipeline pipeline;
    VK_OK(vkCreateComputePipelines(t.device, VK_NULL_HANDLE, 1, info, NULL, &pipeline));
    dispatch(pipeline, 1);
    submit();
    vkDestroyPipeline(t.device, pipeline, NULL);
    EXPECT_WORDS(out.words, size, 64 / size, 64);
}

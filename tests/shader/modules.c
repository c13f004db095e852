/* Specialization, entry points and SPIR-V that GLSL has no words for. */
#include "common.h"

/* Constant i gets word i. */
static const uint32_t *run_specialized(const char *source, struct buffer values,
                                       struct descriptor input)
{
    uint32_t count = (uint32_t)values.size / 4;
    VkSpecializationMapEntry *entries = scratch(count * sizeof(*entries));
    for (uint32_t i = 0; i < count; i++)
        entries[i] = (VkSpecializationMapEntry){i, 4 * i, 4};

    struct buffer out = make_results();
    VkPipeline pipeline;
    VK_OK(try_compute_pipeline(BIND(storage_buffer(out), input), make_shader(COMPUTE, source),
                               &(VkSpecializationInfo){count, entries, values.size, values.data},
                               &pipeline));
    dispatch(OWN(Pipeline, pipeline), 1);
    submit();
    return out.words;
}

TEST(shader_modules, specialized_array_keeps_later_members_in_place)
{
    EXPECT_WORDS(run_specialized(OUT "layout(constant_id = 0) const int N = 2;"
                                     "layout(binding = 1) uniform U {"
                                     "    vec4 a[N]; layout(offset = 128) vec4 b;"
                                     "};"
                                     "void main() { r[0] = uint(b.x); r[1] = uint(a[N - 1].x); }",
                                 WORDS(5), uniform_buffer(counting_floats(36))),
                 32, 16);
}

TEST(shader_modules, specialized_workgroup_size)
{
    EXPECT_WORDS(run_specialized(OUT "layout(local_size_x_id = 0) in;"
                                     "shared uint seen[gl_WorkGroupSize.x * 2];"
                                     "void main() { atomicAdd(r[0], 1); r[1] = seen.length(); }",
                                 WORDS(6), uniform_buffer(WORDS(0))),
                 6, 12);
}

TEST(shader_modules, operations_on_specialization_constants)
{
    EXPECT_WORDS(run_specialized(OUT "layout(constant_id = 0) const int a = 1;"
                                     "layout(constant_id = 1) const bool b = false;"
                                     "layout(constant_id = 9) const uint untouched = 4;"
                                     "const ivec3 v = ivec3(a, 2, a >> 1).zxy * 3;"
                                     "void main() {"
                                     "    r[0] = v.x; r[1] = a / 2; r[2] = b ? untouched : 0;"
                                     "    r[3] = uint(a < 0 && b);"
                                     "}",
                                 WORDS((uint32_t)-7, 1), uniform_buffer(WORDS(0))),
                 (uint32_t)-12, (uint32_t)-3, 4, 1);
}

TEST(shader_modules, workgroup_size_by_id)
{
    REQUIRE(t.maintenance4.maintenance4);
    EXPECT_WORDS(results_of(ASSEMBLY("OpEntryPoint GLCompute %main \"main\""
                                     " OpExecutionModeId %main LocalSizeId %c3 %c2 %c1",
                                     "", "")
                                FUNCTION("main", "%p = OpAccessChain %word_ptr %r %c0 %c0"
                                                 " %old = OpAtomicIIncrement %uint %p %c1 %c0"), ),
                 6);
}

TEST(shader_modules, other_entry_points_need_no_descriptors)
{
    EXPECT_WORDS(
        results_of(
            ASSEMBLY("OpEntryPoint GLCompute %other \"other\" " ONE_ENTRY
                     " OpExecutionMode %other LocalSize 9 1 1",
                     "OpDecorate %absent DescriptorSet 3 OpDecorate %absent Binding 7",
                     "%absent = OpVariable %out_ptr StorageBuffer")
                FUNCTION("other", "%p = OpAccessChain %word_ptr %absent %c0 %c0 OpStore %p %c1")
                    FUNCTION("main", RESULT(0, "%c2")), ),
        2);
}

TEST(shader_modules, decoration_groups)
{
    EXPECT_WORDS(
        results_of(ASSEMBLY(ONE_ENTRY,
                            "OpDecorate %where DescriptorSet 0 OpDecorate %where Binding 1"
                            " %where = OpDecorationGroup OpGroupDecorate %where %in"
                            " OpDecorate %at Offset 8 %at = OpDecorationGroup"
                            " OpGroupMemberDecorate %at %In 0 OpDecorate %In Block",
                            "%In = OpTypeStruct %uint %in_ptr = OpTypePointer StorageBuffer %In"
                            " %in = OpVariable %in_ptr StorageBuffer")
                       FUNCTION("main", "%p = OpAccessChain %word_ptr %in %c0"
                                        " %x = OpLoad %uint %p" RESULT(0, "%x")),
                   storage_buffer(WORDS(1, 2, 3))),
        3);
}

TEST(shader_modules, non_semantic_instructions_are_skipped)
{
    REQUIRE_EXTENSION("VK_KHR_shader_non_semantic_info");
    EXPECT_WORDS(results_of(EXTENSION(EXT_debug_printf) OUT
                            "void main() { debugPrintfEXT(\"%d\", 1); r[0] = 5; }", ),
                 5);
}

TEST(shader_modules, spirv_1_5)
{
    EXPECT_WORDS(results_of("// spirv1.5\n" OUT "struct S { uint a[2]; };"
                            "layout(binding = 1) uniform U { S s; bool which; };"
                            "void main() { S copy = s; r[0] = (which ? uvec2(1) : uvec2(2)).x;"
                            "              r[1] = copy.a[1]; }",
                            uniform_buffer(WORDS(0, 0, 0, 0, 8, 0, 0, 0, 1))),
                 1, 8);
}

TEST(shader_modules, workgroup_memory_starts_at_zero)
{
    REQUIRE(t.zero_workgroup.shaderZeroInitializeWorkgroupMemory);
    struct buffer out = make_results();
    run_compute(EXTENSION(EXT_null_initializer) OUT
                "layout(local_size_x = 3) in; shared uint many[50] = {}; shared uvec2 one = {};"
                "void main() {"
                "    uint sum = one.y;"
                "    for (int i = 0; i < 50; i++) sum += many[i];"
                "    barrier();"
                "    for (int i = 0; i < 50; i++) many[i] = one.y = 1;"
                "    atomicAdd(r[0], sum); atomicAdd(r[1], 1);"
                "}",
                40, storage_buffer(out));
    EXPECT_WORDS(out.words, 0, 120);
}

TEST(shader_modules, basic_subgroup_operations)
{
    const uint32_t *r = results_of(EXTENSION(KHR_shader_subgroup_basic) OUT
                                   "layout(local_size_x = 32) in;"
                                   "void main() {"
                                   "    subgroupBarrier(); subgroupMemoryBarrier();"
                                   "    if (subgroupElect()) atomicAdd(r[0], 1);"
                                   "    r[1] = gl_NumSubgroups; r[2] = gl_SubgroupSize;"
                                   "    atomicMax(r[3], gl_SubgroupID);"
                                   "    atomicMax(r[4], gl_SubgroupInvocationID);"
                                   "}", );
    uint32_t size = t.properties11.subgroupSize;
    EXPECT_WORDS(r, 32 / size, 32 / size, size, 32 / size - 1, size - 1);
}

TEST(shader_modules, device_index_is_zero)
{
    EXPECT_WORDS(
        results_of(EXTENSION(EXT_device_group) OUT "void main() { r[0] = gl_DeviceIndex + 1; }", ),
        1);
}

TEST(shader_modules, modf_stores_into_a_buffer)
{
    struct buffer data = FLOATS(2.5f, 0, 0);
    results_of("layout(binding = 1) buffer B { float x; layout(offset = 8) float whole; };"
               "void main() { x = modf(x, whole); }",
               storage_buffer(data));
    EXPECT_BYTES(data.data, ((float[]){0.5f, 0, 2}), data.size);
}

TEST(shader_modules, terminate_invocation)
{
    REQUIRE(t.terminate.shaderTerminateInvocation);
    struct image target = render(3, .fragment = EXTENSION(EXT_terminate_invocation) COLOR
                                    "void main() {"
                                    "    if (gl_FragCoord.x > 2) terminateInvocation;"
                                    "    color = vec4(0, 1, 0, 1);"
                                    "}");
    EXPECT_PICTURE(target, "GG..", "GG..", "GG..", "GG..");
}

TEST(shader_modules, loop_and_branch_hints_need_no_extension)
{
    EXPECT_WORDS(results_of(EXTENSION(EXT_control_flow_attributes) OUT
                            "void main() {"
                            "    [[unroll]] for (int i = 0; i < 4; i++)"
                            "        [[dont_flatten]] if (i != 2) r[0] += i;"
                            "}", ),
                 4);
}

/* Each even case falls into the next, one changes the selector, and the default is in the middle.
 */
TEST(shader_modules, switch_of_hundreds_of_cases)
{
    const char *cases = "";
    for (int i = 0; i < 300; i += 2)
        cases = text("%s case %d: sum += 1000; case %d: sum += %d; which = 299; break; %s", cases,
                     i, i + 1, i, i == 150 ? "default: sum += 7; break;" : "");
    EXPECT_WORDS(results_of(text(OUT "layout(local_size_x = 5) in;"
                                     "void main() {"
                                     "    uint lane = gl_LocalInvocationIndex, sum = 0;"
                                     "    uint which = uint[](2, 33, 150, 299, 300)[lane];"
                                     "    switch (which) { %s }"
                                     "    r[lane] = sum;"
                                     "}",
                                 cases), ),
                 1002, 32, 1150, 298, 7);
}

TEST(shader_modules, switch_on_64_bits)
{
    REQUIRE(t.features.shaderInt64);
    EXPECT_WORDS(
        results_of(
            "OpCapability Int64 " ASSEMBLY(
                ONE_ENTRY, "", "%long = OpTypeInt 64 0 %big = OpConstant %long 0x100000001")
                FUNCTION("main",
                         "OpSelectionMerge %end None OpSwitch %big %end 1 %low 0x100000001 %high"
                         " %low = OpLabel" RESULT(
                             0, "%c1") "OpBranch %end"
                                       " %high = OpLabel" RESULT(
                                           1, "%c1") "OpBranch %end %end = OpLabel"), ),
        0, 1);
}

TEST(shader_modules, signed_product_of_unsigned_words)
{
    EXPECT_WORDS(
        results_of(
            ASSEMBLY(ONE_ENTRY, "",
                     "%pair = OpTypeStruct %uint %uint %minus = OpConstant %uint 0xffffffff")
                FUNCTION("main",
                         "%p = OpAccessChain %word_ptr %r %c0 %c1 %zero = OpLoad %uint %p"
                         " %three = OpIAdd %uint %zero %c3"
                         " %product = OpSMulExtended %pair %minus %three"
                         " %high = OpCompositeExtract %uint %product 1" RESULT(0, "%high")), ),
        UINT32_MAX);
}

TEST(shader_modules, wide_indices_and_shifts)
{
    REQUIRE(t.features.shaderInt64);
    EXPECT_WORDS(
        results_of(
            "OpCapability Int64 " ASSEMBLY(
                ONE_ENTRY, "",
                "%long = OpTypeInt 64 0 %long2 = OpTypeVector %long 2 %uint2 = OpTypeVector %uint 2"
                " %by = OpConstantComposite %uint2 %c1 %c2")
                FUNCTION(
                    "main",
                    RESULT(0, "%c1") "%x = OpLoad %uint %to0 %one = OpUConvert %long %x"
                                     " %ones = OpCompositeConstruct %long2 %one %one"
                                     " %wide = OpShiftLeftLogical %long2 %ones %by %narrow = "
                                     "OpShiftLeftLogical %uint2 %by %wide"
                                     " %y = OpVectorExtractDynamic %uint %narrow %one"
                                     " %p = OpAccessChain %word_ptr %r %c0 %one OpStore %p %y"), ),
        1, 32);
}

TEST(shader_modules, quantizing_flushes_denormals)
{
    EXPECT_WORDS(
        results_of(
            ASSEMBLY(ONE_ENTRY, "",
                     "%float = OpTypeFloat 32 %tiny = OpConstant %float 0x1p-16 %plain = "
                     "OpConstant %float 1.0001")
                FUNCTION("main",
                         "%a = OpQuantizeToF16 %float %tiny %b = OpQuantizeToF16 %float %plain"
                         " %x = OpBitcast %uint %a %y = OpBitcast %uint %b" RESULT(0, "%x")
                             RESULT(1, "%y")), ),
        0, 0x3f800000);
}

TEST(shader_modules, undefined_sampler_that_is_not_used)
{
    EXPECT_WORDS(results_of(ASSEMBLY(ONE_ENTRY, "", "%sampler = OpTypeSampler")
                                FUNCTION("main", "%none = OpUndef %sampler" RESULT(0, "%c3")), ),
                 3);
}

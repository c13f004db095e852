/* Pointers that are chosen, stored and stepped at run time. */
#include "common.h"

#define VARIABLE_POINTERS                                                                          \
    "OpCapability VariablePointers OpCapability VariablePointersStorageBuffer "
#define OTHER_BUFFER                                                                               \
    "OpDecorate %other DescriptorSet 0 OpDecorate %other Binding 1 "                               \
    "OpDecorate %word_ptr ArrayStride 4"

TEST(shader_variable_pointers, choose_between_buffers)
{
    REQUIRE(t.features11.variablePointers);
    struct buffer other = WORDS(1, 20, 30, 40);
    EXPECT_WORDS(
        results_of(VARIABLE_POINTERS ASSEMBLY(ONE_ENTRY, OTHER_BUFFER,
                                              "%other = OpVariable %out_ptr StorageBuffer"
                                              " %cell_ptr = OpTypePointer Function %word_ptr"
                                              " %null = OpConstantNull %word_ptr")
                       FUNCTION("main",
                                "%cell = OpVariable %cell_ptr Function %null"
                                " %mine = OpAccessChain %word_ptr %r %c0 %c1"
                                " %theirs = OpAccessChain %word_ptr %other %c0 %c0"
                                " %flag = OpLoad %uint %theirs %set = OpIEqual %bool %flag %c1"
                                " %from = OpSelect %word_ptr %set %theirs %mine"
                                " %to = OpSelect %word_ptr %set %mine %theirs"
                                " OpStore %cell %from %kept = OpLoad %word_ptr %cell"
                                " %third = OpPtrAccessChain %word_ptr %kept %c2"
                                " %value = OpLoad %uint %third OpStore %to %value"
                                " %old = OpAtomicIAdd %uint %third %c1 %c0 %c3"),
                   storage_buffer(other)),
        0, 30);
    EXPECT_WORDS(other.words, 1, 20, 33, 40);
}

TEST(shader_variable_pointers, differ_by_elements_when_their_type_has_no_stride)
{
    REQUIRE(t.features11.variablePointers && t.properties.apiVersion >= VK_API_VERSION_1_2);
    EXPECT_WORDS(
        results_of(
            VARIABLE_POINTERS "; spirv1.4\n" ASSEMBLY(
                "OpEntryPoint GLCompute %main \"main\" %r OpExecutionMode %main LocalSize 1 1 1",
                "", "") FUNCTION("main", "%one = OpAccessChain %word_ptr %r %c0 %c1"
                                         " %three = OpAccessChain %word_ptr %r %c0 %c3"
                                         " %direct = OpPtrDiff %uint %three %one"
                                         " %is_two = OpIEqual %bool %direct %c2"
                                         " %chosen = OpSelect %word_ptr %is_two %one %three"
                                         " %back = OpPtrDiff %uint %chosen %three" RESULT(
                                             0, "%direct") RESULT(1, "%back")), ),
        2, (uint32_t)-2);
}

TEST(shader_variable_pointers, walk_through_workgroup_memory)
{
    REQUIRE(t.features11.variablePointers);
    EXPECT_WORDS(
        results_of(
            VARIABLE_POINTERS ASSEMBLY(
                ONE_ENTRY, "",
                "%row = OpTypeArray %uint %c3 %pair = OpTypeStruct %uint %row"
                " %pairs = OpTypeArray %pair %c2 %pairs_ptr = OpTypePointer Workgroup %pairs"
                " %ptr = OpTypePointer Workgroup %uint %shared = OpVariable %pairs_ptr Workgroup")
                FUNCTION("main", "%first = OpAccessChain %ptr %shared %c1 %c1 %c0 OpBranch %loop"
                                 " %loop = OpLabel %at = OpPhi %ptr %first %main_0 %next %loop"
                                 " %i = OpPhi %uint %c1 %main_0 %j %loop"
                                 " OpStore %at %i %next = OpPtrAccessChain %ptr %at %c1"
                                 " %j = OpIAdd %uint %i %c1 %more = OpULessThan %bool %i %c3"
                                 " OpLoopMerge %end %loop None OpBranchConditional %more %loop %end"
                                 " %end = OpLabel %last = OpAccessChain %ptr %shared %c1 %c1 %c2"
                                 " %a = OpLoad %uint %first %b = OpLoad %uint %last" RESULT(0, "%a")
                                     RESULT(1, "%b")), ),
        1, 3);
}

TEST(shader_variable_pointers, start_from_their_initializers)
{
    REQUIRE(t.features11.variablePointers);
    EXPECT_WORDS(
        results_of(
            VARIABLE_POINTERS ASSEMBLY(
                ONE_ENTRY, "",
                "%ptr = OpTypePointer Workgroup %uint"
                " %one = OpVariable %ptr Workgroup %two = OpVariable %ptr Workgroup"
                " %global_ptr = OpTypePointer Private %ptr %local_ptr = OpTypePointer Function %ptr"
                " %global = OpVariable %global_ptr Private %one")
                FUNCTION("main", "%local = OpVariable %local_ptr Function %two"
                                 " OpStore %one %c1 OpStore %two %c2"
                                 " %a = OpLoad %ptr %global %x = OpLoad %uint %a"
                                 " %b = OpLoad %ptr %local %y = OpLoad %uint %b" RESULT(0, "%x")
                                     RESULT(1, "%y")), ),
        1, 2);
}

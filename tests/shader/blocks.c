/* Block layouts, those that GLSL can declare and those that it cannot. */
#include "common.h"

#define SCALAR EXTENSION(EXT_scalar_block_layout)

/* In each of these a member's value is the number of the word that holds it. */
static const uint32_t *read_uniform(const char *source)
{
    return results_of(source, uniform_buffer(counting_floats(64)));
}

static const uint32_t *read_push_constants(const char *source)
{
    struct buffer out = make_results();
    VkPipelineLayout layout = BIND(storage_buffer(out));
    vkCmdPushConstants(t.cmd, layout, ALL_STAGES, 0, 128, counting_floats(32).data);
    dispatch(compute_pipeline(layout, source), 1);
    submit();
    return out.words;
}

TEST(shader_blocks, push_matrix_strides)
{
    EXPECT_WORDS(read_push_constants(
                     OUT "layout(push_constant) uniform P {"
                         "    mat2 m; float after; layout(row_major) mat3x2 rows;"
                         "};"
                         "void main() {"
                         "    r[0] = uint(m[1].x); r[1] = uint(after); r[2] = uint(rows[2].y);"
                         "    r[3] = uint((rows * vec3(0, 1, 0)).y);"
                         "}"),
                 2, 4, 14, 13);
}

TEST(shader_blocks, push_arrays_and_nested_structs)
{
    EXPECT_WORDS(read_push_constants(
                     OUT "struct S { float f; uint u; vec2 v; };"
                         "layout(push_constant) uniform P { float a[6]; S s[3]; };"
                         "void main() {"
                         "    uint two = uint(a[2]);"
                         "    S copy = s[two];"
                         "    r[0] = uint(a[two + 3]); r[1] = uint(copy.v.y);"
                         "    r[2] = uint(uintBitsToFloat(s[1].u)); r[3] = uint(s[0].v[two - 1]);"
                         "}"),
                 5, 17, 11, 9);
}

TEST(shader_blocks, push_constants_at_each_stages_offset)
{
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    vkCmdPushConstants(t.cmd, layout, ALL_STAGES, 0, 128, counting_floats(32).data);
    struct image target =
        render(3, .layout = layout,
               .vertex = "layout(push_constant) uniform P { layout(offset = 4) float x; };"
                         "layout(location = 0) flat out float seen;"
                         "void main() { seen = x;" COVER "}",
               .fragment = COLOR "layout(push_constant) uniform P { layout(offset = 120) vec2 x; };"
                                 "layout(location = 0) flat in float seen;"
                                 "void main() {" GREEN_IF("seen == 1 && x.y == 31") "}");
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_blocks, std430_uniform_block)
{
    EXPECT_WORDS(read_uniform(SCALAR OUT
                              "layout(binding = 1, std430) uniform U { float a[5]; mat2 m; };"
                              "void main() { r[0] = uint(a[uint(a[3])]); r[1] = uint(m[1].y); }"),
                 3, 9);
}

TEST(shader_blocks, scalar_uniform_block)
{
    REQUIRE(t.features12.scalarBlockLayout);
    EXPECT_WORDS(
        read_uniform(SCALAR OUT
                     "layout(binding = 1, scalar) uniform U { float f; vec3 v[3]; vec4 w; };"
                     "void main() {"
                     "    vec3 second = v[uint(v[0].x)];"
                     "    r[0] = uint(second.x); r[1] = uint(second.z); r[2] = uint(w.w);"
                     "}"),
        4, 6, 13);
}

TEST(shader_blocks, relaxed_layout_and_gaps)
{
    EXPECT_WORDS(read_uniform(SCALAR OUT "layout(binding = 1, scalar) uniform U {"
                                         "    float f; vec3 v; layout(offset = 100) float far;"
                                         "};"
                                         "void main() { r[0] = uint(v.x); r[1] = uint(far); }"),
                 1, 25);
}

TEST(shader_blocks, row_major_inside_a_struct)
{
    EXPECT_WORDS(read_uniform(OUT "struct S { mat2 m; };"
                                  "layout(binding = 1) uniform U {"
                                  "    layout(row_major) S rows; S columns;"
                                  "};"
                                  "void main() {"
                                  "    r[0] = uint(rows.m[1].x); r[1] = uint(columns.m[1].x);"
                                  "}"),
                 1, 12);
}

TEST(shader_blocks, std140_matrix_in_a_storage_block)
{
    EXPECT_WORDS(results_of(OUT "layout(binding = 1, std140) buffer B { mat2 m; };"
                                "void main() { r[0] = uint(m[1].x); }",
                            storage_buffer(counting_floats(8))),
                 4);
}

TEST(shader_blocks, scalar_storage_block_with_atomics_and_length)
{
    REQUIRE(t.features12.scalarBlockLayout);
    struct buffer data = WORDS(5, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7);
    EXPECT_WORDS(
        results_of(SCALAR OUT
                   "layout(binding = 1, scalar) buffer B { int n; uvec3 v; uvec3 tail[]; };"
                   "void main() {"
                   "    r[0] = tail.length(); r[1] = atomicMin(n, -2);"
                   "    r[2] = atomicAdd(tail[1].y, 10); v = tail[0].zyx;"
                   "}",
                   storage_buffer(data)),
        2, 5, 5);
    EXPECT_WORDS(data.words, (uint32_t)-2, 3, 2, 1, 1, 2, 3, 4, 15, 6, 7);
}

TEST(shader_blocks, wide_types_in_a_lowered_block)
{
    REQUIRE(t.features.shaderFloat64 && t.features.shaderInt64);
    struct buffer data = BUFFER_OF(uint64_t, 0, UINT64_C(0x4008000000000000), UINT64_C(5) << 32);
    results_of(EXTENSION(ARB_gpu_shader_int64) OUT
               "layout(binding = 1) buffer B { layout(offset = 8) double d; int64_t i; };"
               "void main() { i = -i - int64_t(d); d = 2; }",
               storage_buffer(data));
    EXPECT_WORDS(data.words, 0, 0, 0, 0x40000000, (uint32_t)-3, (uint32_t)-6);
}

TEST(shader_blocks, arrays_of_lowered_blocks)
{
    REQUIRE(t.features.shaderUniformBufferArrayDynamicIndexing);
    struct bound_set bound =
        make_bound_set(SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, UNIFORM_BUFFER, 2}));
    WRITE(bound.set, 1, 0, uniform_buffer(WORDS(1, 10, 11)), uniform_buffer(WORDS(0, 20, 21)));
    EXPECT_WORDS(run_bound(bound, SCALAR OUT
                           "layout(binding = 1, std430) uniform U { uint a[3]; } u[2];"
                           "void main() { r[0] = u[u[0].a[0]].a[2]; r[1] = u[0].a[1]; }"),
                 21, 10);
}

TEST(shader_blocks, two_blocks_on_one_binding)
{
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) buffer A { float f[]; };"
                                "layout(binding = 1) buffer B { uint u[]; };"
                                "void main() { r[0] = uint(f[3]); r[1] = u[2]; }",
                            storage_buffer(counting_floats(4))),
                 3, 0x40000000);
}

TEST(shader_blocks, one_binding_number_in_two_sets)
{
    VkDescriptorSetLayout layout = SET_LAYOUT(0, {0, STORAGE_BUFFER, 1});
    struct bound_set bound = make_bound_set(layout);
    VkDescriptorSet second = make_set(layout);
    WRITE(second, 0, 0, storage_buffer(WORDS(7)));
    bound.layout = PIPELINE_LAYOUT(layout, layout);
    bind_set(bound.layout, 1, second);
    EXPECT_WORDS(run_bound(bound, OUT "layout(set = 1, binding = 0) buffer B { uint word; };"
                                      "void main() { r[0] = word + 1; }"),
                 8);
}

TEST(shader_blocks, one_name_for_two_blocks)
{
    VkPipelineLayout layout = BIND(uniform_buffer(FLOATS(1)), uniform_buffer(FLOATS(2, 3)));
    struct image target =
        render(3, .layout = layout,
               .vertex = "layout(binding = 0) uniform U { float x; } u;"
                         "layout(location = 0) flat out float seen;"
                         "void main() { seen = u.x;" COVER "}",
               .fragment = COLOR "layout(binding = 1) uniform U { vec2 x; } u;"
                                 "layout(location = 0) flat in float seen;"
                                 "void main() {" GREEN_IF("seen == 1 && u.x.y == 3") "}");
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_blocks, whole_block_as_a_value)
{
    EXPECT_WORDS(
        results_of(ASSEMBLY(ONE_ENTRY,
                            "OpDecorate %B Block OpMemberDecorate %B 0 Offset 0"
                            " OpMemberDecorate %B 1 Offset 4 OpDecorate %a DescriptorSet 0"
                            " OpDecorate %a Binding 1",
                            "%B = OpTypeStruct %uint %uint %b_ptr = OpTypePointer Uniform %B"
                            " %copy_ptr = OpTypePointer Private %B %a = OpVariable %b_ptr Uniform"
                            " %copy = OpVariable %copy_ptr Private")
                       FUNCTION("main", "OpCopyMemory %copy %a %whole = OpLoad %B %copy"
                                        " %x = OpCompositeExtract %uint %whole 1" RESULT(0, "%x")),
                   uniform_buffer(WORDS(4, 9))),
        9);
}

TEST(shader_blocks, signed_atomic_on_unsigned_memory)
{
    EXPECT_WORDS(
        results_of(
            ASSEMBLY(ONE_ENTRY, "", "%minus = OpConstant %uint 0xfffffffb") FUNCTION(
                "main", RESULT(0, "%c3") "%old = OpAtomicSMin %uint %to0 %c1 %c0 %minus" RESULT(
                            1, "%old")), ),
        (uint32_t)-5, 3);
}

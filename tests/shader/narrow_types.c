/* Integers and floats of 8 and 16 bits: in memory, in arithmetic and between stages. */
#include "common.h"

#define NARROW                                                                                     \
    EXTENSION(EXT_shader_explicit_arithmetic_types)                                                \
    EXTENSION(EXT_shader_8bit_storage)                                                             \
    EXTENSION(EXT_shader_16bit_storage) EXTENSION(EXT_scalar_block_layout)

static void require_narrow_types(void)
{
    REQUIRE(t.features.shaderInt16 && t.features12.shaderInt8 && t.features12.shaderFloat16);
    REQUIRE(t.features11.storagePushConstant16 && t.features12.storagePushConstant8);
}

static struct buffer counting_bytes(uint32_t count)
{
    struct buffer buffer = make_buffer(count, NULL);
    for (uint32_t i = 0; i < count; i++)
        buffer.bytes[i] = (uint8_t)(0x80 + i);
    return buffer;
}

TEST(shader_narrow, neighbours_write_neighbouring_bytes)
{
    require_narrow_types();
    struct buffer bytes = counting_bytes(255), halves = make_buffer(2 * 255, NULL);
    run_compute(NARROW "layout(local_size_x = 51) in;"
                       "layout(binding = 0) buffer B { uint8_t b[]; };"
                       "layout(binding = 1) writeonly buffer H { uint16_t h[]; };"
                       "void main() {"
                       "    uint i = gl_GlobalInvocationID.x;"
                       "    h[i] = uint16_t(b.length() + i); b[i] += uint8_t(i);"
                       "}",
                5, storage_buffer(bytes), storage_buffer(halves));
    for (uint32_t i = 0; i < 255; i++) {
        EXPECT_EQ(bytes.bytes[i], (uint8_t)(0x80 + 2 * i));
        EXPECT_EQ(((uint16_t *)halves.data)[i], 255 + i);
    }
    EXPECT_EQ(bytes.bytes[255], 0xcd);
}

TEST(shader_narrow, members_of_every_kind_of_block)
{
    require_narrow_types();
    static const char *const blocks[] = {"layout(binding = 1, scalar) uniform",
                                         "layout(binding = 2, scalar) buffer",
                                         "layout(push_constant, scalar) uniform"};
    struct buffer out = make_results(), data = counting_bytes(32);
    VkPipelineLayout layout = BIND(storage_buffer(out), uniform_buffer(data), storage_buffer(data));
    vkCmdPushConstants(t.cmd, layout, ALL_STAGES, 0, 32, data.data);
    for (uint32_t i = 0; i < ARRAY_SIZE(blocks); i++) {
        const char *source =
            text(NARROW OUT "%s B { int8_t a; u8vec3 v[5]; i16vec3 w; uint16_t x; u8vec4 y; };"
                            "void main() {"
                            "    uint at = r[63] + 4, o = 4 * %u;"
                            "    r[o] = int(a); r[o + 1] = pack32(u8vec4(v[at], 0));"
                            "    r[o + 2] = int(w[at - 2]); r[o + 3] = pack32(y.wzyx);"
                            "}",
                 blocks[i], i);
        dispatch(compute_pipeline(layout, source), 1);
    }
    submit();
    for (uint32_t i = 0; i < ARRAY_SIZE(blocks); i++)
        EXPECT_WORDS(out.words + 4 * i, 0xffffff80, 0x8f8e8d, 0xffff9594, 0x98999a9b);
}

TEST(shader_narrow, fill_workgroup_memory)
{
    require_narrow_types();
    EXPECT_WORDS(results_of(NARROW OUT
                            "layout(local_size_x = 64) in;"
                            "shared uint8_t bytes[16000]; shared f16vec2 halves[4000];"
                            "void main() {"
                            "    uint i = gl_LocalInvocationIndex;"
                            "    bytes[15936 + i] = uint8_t(i); halves[3936 + i] = f16vec2(i, 0.5);"
                            "    barrier();"
                            "    f16vec2 h = halves[3999 - i];"
                            "    r[i] = bytes[15999 - i] + uint(h.x / h.y);"
                            "}", ),
                 189, 186, 183, 180, 177);
}

TEST(shader_narrow, mixed_structs_fill_workgroup_memory)
{
    require_narrow_types();
    /* 32,000 bytes, which would take 64,000 with a word for each member. */
    EXPECT_WORDS(
        results_of(
            NARROW OUT
            "layout(local_size_x = 2) in;"
            "struct Mix { uint8_t a; int8_t b; float16_t h; u8vec2 v; int16_t w; bool on; int n; };"
            "shared Mix mixes[2000];"
            "void main() {"
            "    uint i = gl_LocalInvocationIndex;"
            "    mixes[1998 + i] = Mix(uint8_t(200 + i), int8_t(-3), float16_t(1.5),"
            "                          u8vec2(4, 5), int16_t(-300), i == 1, -7);"
            "    barrier();"
            "    atomicMax(mixes[1999].n, int(i) - 4); mixes[1999].v[i] += uint8_t(10);"
            "    barrier();"
            "    if (i != 0) return;"
            "    Mix m = mixes[1999];"
            "    r[0] = m.a; r[1] = m.b; r[2] = uint(2 * float(m.h)); r[3] = m.v.x; r[4] = m.v.y;"
            "    r[5] = m.w; r[6] = uint(m.on); r[7] = m.n;"
            "    r[8] = uint(mixes[1998].on); r[9] = mixes[1998].n;"
            "}", ),
        201, (uint32_t)-3, 3, 14, 15, (uint32_t)-300, 1, (uint32_t)-3, 0, (uint32_t)-7);
}

TEST(shader_narrow, integers_wrap)
{
    require_narrow_types();
    EXPECT_WORDS(results_of(NARROW OUT "layout(binding = 1) buffer B { uint n; };"
                                       "void main() {"
                                       "    uint8_t u = uint8_t(n) + uint8_t(100);"
                                       "    int8_t s = int8_t(n);"
                                       "    int16_t w = int16_t(n) * int16_t(n);"
                                       "    r[0] = u; r[1] = u / uint8_t(4); r[2] = s >> 2;"
                                       "    r[3] = uint8_t(s) >> 2; r[4] = uint(u == uint8_t(44));"
                                       "    r[5] = max(w, int16_t(-30000)); r[6] = int(float(s));"
                                       "    switch (int(s - int8_t(100))) { case 100: r[7] = 1; }"
                                       "}",
                            storage_buffer(WORDS(200))),
                 44, 11, (uint32_t)-14, 50, 1, (uint32_t)-25536, (uint32_t)-56, 1);
}

TEST(shader_narrow, halves_round_to_nearest_even)
{
    require_narrow_types();
    struct buffer out = make_buffer(20, NULL);
    run_compute(
        NARROW "layout(binding = 0) buffer Out { float16_t h[]; };"
               "layout(binding = 1) buffer In { float f[]; };"
               "void main() {"
               "    for (int i = 0; i < 8; i++) h[i] = float16_t(f[i]);"
               "    float16_t even = float16_t(f[0]);"
               "    h[8] = float16_t(even + 1.0hf == even); h[9] = even * even;"
               "}",
        1, storage_buffer(out),
        storage_buffer(FLOATS(2049, 2051, 2049.5f, 65519, 65520, -0.0f, 0x1.8p-24f, -0.3f)));
    const uint16_t expected[] = {0x6800, 0x6802, 0x6801, 0x7bff, 0x7c00,
                                 0x8000, 0x0002, 0xb4cd, 0x3c00, 0x7c00};
    EXPECT_BYTES(out.data, expected, sizeof(expected));
}

/* 0.1 * 25.8 rounds to the half that is added, so only a fused product leaves a rest. The
 * capability is FloatControls2, which an older assembler does not know by name. */
TEST(shader_narrow, a_sum_that_may_not_contract_takes_its_product_rounded)
{
    require_narrow_types();
    REQUIRE(t.float_controls2.shaderFloatControls2);
    EXPECT_WORDS(
        results_of(ASSEMBLY_WITH("OpCapability Float16 OpCapability !6029"
                                 " OpExtension \"SPV_KHR_float_controls2\"",
                                 ONE_ENTRY,
                                 "OpDecorate %in DescriptorSet 0 OpDecorate %in Binding 1"
                                 " OpDecorate %sum FPFastMathMode NotNaN|NotInf|NSZ",
                                 "%half = OpTypeFloat 16 %pair = OpTypeVector %half 2"
                                 " %less = OpConstant %half -2.578125"
                                 " %in = OpVariable %out_ptr StorageBuffer")
                       FUNCTION("main", "%at = OpAccessChain %word_ptr %in %c0 %c0"
                                        " %word = OpLoad %uint %at %both = OpBitcast %pair %word"
                                        " %a = OpCompositeExtract %half %both 0"
                                        " %b = OpCompositeExtract %half %both 1"
                                        " %product = OpFMul %half %a %b"
                                        " %sum = OpFAdd %half %product %less"
                                        " %out = OpCompositeConstruct %pair %sum %a"
                                        " %bits = OpBitcast %uint %out" RESULT(0, "%bits")),
                   storage_buffer(WORDS(0x4e732e66))),
        0x2e660000);
}

TEST(shader_narrow, specialization_constants)
{
    require_narrow_types();
    const uint16_t values[] = {0xc100, 0xfff0};
    const VkSpecializationMapEntry entries[] = {{0, 0, 2}, {1, 2, 2}};
    const VkSpecializationInfo info = {2, entries, sizeof(values), values};
    struct buffer out = make_results();
    VkShaderModule module =
        make_shader(COMPUTE, NARROW OUT "layout(constant_id = 0) const float16_t h = 1.0hf;"
                                        "layout(constant_id = 1) const int16_t s = 1s;"
                                        "const int16_t quarter = s / 4s;"
                                        "void main() { r[0] = int(h * 2.0hf); r[1] = quarter; }");
    VkPipeline pipeline;
    VK_OK(try_compute_pipeline(BIND(storage_buffer(out)), module, &info, &pipeline));
    dispatch(OWN(Pipeline, pipeline), 1);
    submit();
    EXPECT_WORDS(out.words, (uint32_t)-5, (uint32_t)-4);
}

TEST(shader_narrow, between_stages)
{
    require_narrow_types();
    REQUIRE(t.features11.storageInputOutput16);
    EXPECT_FILLED(
        render(3,
               .vertex = NARROW "layout(location = 0) out f16vec2 h;"
                                "layout(location = 1) out i16vec3 s;"
                                "void main() { h = f16vec2(0.5, 2); s = i16vec3(-3);" COVER "}",
               .fragment = NARROW "layout(location = 0) in f16vec2 h;"
                                  "layout(location = 1) flat in i16vec3 s;"
                                  "layout(location = 0) out f16vec4 color;"
                                  "void main() { color = f16vec4(s.z + 3s, h.x * h.y, 0, 1); }"),
        GREEN);
}

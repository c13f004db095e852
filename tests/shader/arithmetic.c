/* Arithmetic that GLSL lacks, or does less exactly than Vulkan asks. */
#include <math.h>

#include "common.h"

TEST(shader_arithmetic, arcsines_keep_their_relative_precision)
{
    const float given[] = {6.956e-7f, -1e-20f, 1e-3f,      0.1f,  -0.499f, 0.5f,
                           0.501f,    -0.75f,  0.9999999f, -1.0f, 1.0f,    0.0f};
    const float *seen = (const float *)results_of(
        OUT "layout(binding = 1) buffer In { float x[]; }; layout(local_size_x = 12) in;"
            "void main() {"
            "    uint i = gl_LocalInvocationIndex;"
            "    r[2 * i] = floatBitsToUint(asin(x[i]));"
            "    r[2 * i + 1] = floatBitsToUint(acos(vec2(0, x[i])).y);"
            "}",
        storage_buffer(make_buffer(sizeof(given), given)));
    for (size_t i = 0; i < ARRAY_SIZE(given); i++) {
        double sine = asinf(given[i]), cosine = acosf(given[i]);
        /* Vulkan allows 4096 units in the last place. */
        double share = on_vkongl() ? 1e-6 : 5e-4;
        EXPECT_NEAR(seen[2 * i], sine, fabs(sine) * share);
        EXPECT_NEAR(seen[2 * i + 1], cosine, cosine * share);
    }
}

#define DOT_PRODUCTS(declarations, body)                                                           \
    ASSEMBLY_WITH("OpCapability DotProduct OpCapability DotProductInput4x8BitPacked"               \
                  " OpCapability DotProductInputAll OpExtension \"SPV_KHR_integer_dot_product\"",  \
                  ONE_ENTRY, "", declarations)                                                     \
    FUNCTION("main", body)

TEST(shader_arithmetic, packed_dot_products)
{
    REQUIRE(t.dot_product.shaderIntegerDotProduct);
    const char *source =
        DOT_PRODUCTS("%a = OpConstant %uint 0xff020380 %b = OpConstant %uint 0xfe050601",
                     "%s = OpSDot %uint %a %b PackedVectorFormat4x8Bit"
                     " %u = OpUDot %uint %a %b PackedVectorFormat4x8Bit"
                     " %m = OpSUDot %uint %a %b PackedVectorFormat4x8Bit" RESULT(0, "%s")
                         RESULT(1, "%u") RESULT(2, "%m"));
    EXPECT_WORDS(results_of(source, ), 2 + 28 - 128, 255 * 254 + 28 + 128, -254 + 28 - 128);
}

TEST(shader_arithmetic, dot_products_saturate)
{
    REQUIRE(t.dot_product.shaderIntegerDotProduct);
    const char *source = DOT_PRODUCTS(
        "%pair = OpTypeVector %uint 2 %minus = OpConstant %uint 0xfffffffe"
        " %high = OpConstant %uint 0x7ffffffd %low = OpConstant %uint 0x80000001"
        " %up = OpConstantComposite %pair %c2 %c3 %down = OpConstantComposite %pair %minus %c0",
        "%a = OpSDotAccSat %uint %up %up %high %b = OpSDotAccSat %uint %up %down %low"
        " %c = OpUDotAccSat %uint %up %up %minus %d = OpSUDotAccSat %uint %down %up %c1" RESULT(
            0, "%a") RESULT(1, "%b") RESULT(2, "%c") RESULT(3, "%d"));
    EXPECT_WORDS(results_of(source, ), INT32_MAX, 0x80000000, UINT32_MAX, -3);
}

TEST(shader_arithmetic, expectations_change_no_value)
{
    REQUIRE(t.expect_assume.shaderExpectAssume);
    const char *source =
        ASSEMBLY_WITH("OpCapability ExpectAssumeKHR OpExtension \"SPV_KHR_expect_assume\"",
                      ONE_ENTRY, "", "%yes = OpConstantTrue %bool")
            FUNCTION("main", "OpAssumeTrueKHR %yes %x = OpExpectKHR %uint %c3 %c1" RESULT(0, "%x"));
    EXPECT_WORDS(results_of(source, ), 3);
}

TEST(shader_arithmetic, wide_numbers_in_each_kind_of_memory)
{
    REQUIRE(t.features.shaderInt64 && t.features.shaderFloat64);
    const char *source = EXTENSION(ARB_gpu_shader_int64) OUT
        "struct Pair { uint tag; dmat2x3 m; };"
        "layout(binding = 1) buffer Wide { u64vec4 v; dvec4 d; };"
        "shared u64vec3 longs[2]; shared Pair pair;"
        "void scale(inout dvec3 x) { x *= 1e100lf; }"
        "void main() {"
        "    double table[12]; dvec3 x = dvec3(1, 2, 3); uint i = r[0];"
        "    for (int j = 0; j < 12; j++) table[j] = j + .5lf;"
        "    v = v + u64vec4(1, 2, 3, 4) << 32; d = roundEven(d + table[i + 2]);"
        "    scale(x); longs[i + 1] = v.yzw; pair = Pair(9, dmat2x3(x, -x));"
        "    barrier();"
        "    r[0] = uint(longs[1][i + 2] >> 32); r[1] = uint(pair.m[1][i + 2] / -.99e100lf);"
        "    r[2] = pair.tag; r[3] = uint(d.w);"
        "}";
    EXPECT_WORDS(results_of(source, storage_buffer(make_results())), 4, 3, 9, 2);
}

TEST(shader_arithmetic, casts_between_doubles_and_words)
{
    REQUIRE(t.features.shaderFloat64);
    const char *source = "OpCapability Float64 " ASSEMBLY(
        ONE_ENTRY, "",
        "%double = OpTypeFloat 64 %two = OpTypeVector %double 2 %four = OpTypeVector %uint 4"
        " %one = OpConstant %double 1 %minus = OpConstant %double -2"
        " %both = OpConstantComposite %two %one %minus")
        FUNCTION("main", "%all = OpBitcast %four %both %a = OpCompositeExtract %uint %all 1"
                         " %b = OpCompositeExtract %uint %all 3" RESULT(0, "%a") RESULT(1, "%b"));
    EXPECT_WORDS(results_of(source, ), 0x3ff00000, 0xc0000000);
}

TEST(shader_arithmetic, infinite_doubles_need_no_wide_integers)
{
    REQUIRE(t.features.shaderFloat64);
    EXPECT_WORDS(results_of(OUT "void main() {"
                                "    dvec2 bounds = dvec2(1, -1) / 0.0lf;"
                                "    r[0] = unpackDouble2x32(bounds[r[1] + 1]).y;"
                                "}", ),
                 0xfff00000);
}

/* The operation's operands are %x, from the buffer, and the constant %zero. */
static uint32_t with_specials_kept(const char *operation, uint32_t x)
{
    const char *source = text(
        "%s %s %s",
        ASSEMBLY_WITH(
            "OpCapability SignedZeroInfNanPreserve OpExtension \"SPV_KHR_float_controls\""
            " %glsl = OpExtInstImport \"GLSL.std.450\"",
            ONE_ENTRY " OpExecutionMode %main SignedZeroInfNanPreserve 32", "",
            "%float = OpTypeFloat 32 %zero = OpConstant %float 0") "%main = OpFunction %void None "
                                                                   "%proc %start = OpLabel"
                                                                   " %from = OpAccessChain "
                                                                   "%word_ptr %r %c0 %c0 %bits = "
                                                                   "OpLoad %uint %from"
                                                                   " %x = OpBitcast %float %bits",
        operation, "%result = OpBitcast %uint %y OpStore %from %result OpReturn OpFunctionEnd");
    struct buffer word = WORDS(x);
    run_compute(source, 1, storage_buffer(word));
    return word.words[0];
}

TEST(shader_arithmetic, signed_zeros_infinities_and_nans_are_kept)
{
    REQUIRE(t.properties12.shaderSignedZeroInfNanPreserveFloat32);
    const uint32_t minus_zero = 0x80000000, infinity = 0x7f800000, nan = 0x7fc00000;
    EXPECT_EQ(with_specials_kept("%y = OpFAdd %float %x %zero", minus_zero), 0);
    EXPECT_EQ(with_specials_kept("%y = OpFMul %float %x %zero", 0xbf800000), minus_zero);
    EXPECT_EQ(with_specials_kept("%y = OpFMul %float %x %zero", infinity) & nan, nan);
    EXPECT_EQ(with_specials_kept("%y = OpFSub %float %x %x", infinity) & nan, nan);
    EXPECT_EQ(with_specials_kept("%y = OpExtInst %float %glsl Tanh %x", nan) & nan, nan);
    EXPECT_EQ(with_specials_kept("%c = OpFOrdNotEqual %bool %x %zero"
                                 " %y = OpSelect %float %c %x %zero",
                                 nan),
              0);
    EXPECT_EQ(with_specials_kept("%c = OpFUnordLessThan %bool %x %zero"
                                 " %y = OpSelect %float %c %zero %x",
                                 nan),
              0);
}

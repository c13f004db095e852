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
    "OpCapability DotProduct OpCapability DotProductInput4x8BitPacked"                             \
    " OpCapability DotProductInputAll OpExtension \"SPV_KHR_integer_dot_product\" " ASSEMBLY(      \
        ONE_ENTRY, "", declarations) FUNCTION("main", body)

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
        "OpCapability ExpectAssumeKHR OpExtension \"SPV_KHR_expect_assume\" " ASSEMBLY(
            ONE_ENTRY, "", "%yes = OpConstantTrue %bool")
            FUNCTION("main", "OpAssumeTrueKHR %yes %x = OpExpectKHR %uint %c3 %c1" RESULT(0, "%x"));
    EXPECT_WORDS(results_of(source, ), 3);
}

/* SPIR-V that must be refused with its cause, and never crash. */
#include <spirv_cross/spirv.h>

#include "common.h"

#define MISUSE .unvalidated = true, .vkongl_only = true

static const char plain_shader[] = OUT "void main() { r[0] = 1; }";

static VkResult try_module(struct spirv spirv)
{
    VkShaderModule module;
    VkResult result = vkCreateShaderModule(
        t.device, INFO(ShaderModuleCreateInfo, .codeSize = spirv.size, .pCode = spirv.words), NULL,
        &module);
    if (result != VK_SUCCESS)
        return result;

    VkPipeline pipeline;
    VkPipelineLayout layout = PIPELINE_LAYOUT(SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}));
    result = try_compute_pipeline(layout, OWN(ShaderModule, module), NULL, &pipeline);
    if (result == VK_SUCCESS)
        OWN(Pipeline, pipeline);
    return result;
}

static void expect_refusal(struct spirv spirv, const char *cause)
{
    EXPECT(try_module(spirv) < 0);
    EXPECT_MESSAGE(cause);
}

TEST(shader_damaged, cut_short_anywhere, MISUSE)
{
    struct spirv spirv = compile_shader(COMPUTE, plain_shader);
    VK_OK(try_module(spirv));
    while (--spirv.size)
        expect_refusal(spirv, "vkongl");
}

TEST(shader_damaged, wrong_header, MISUSE)
{
    static const struct {
        uint32_t word, value;
        const char *cause;
    } faults[] = {
        {0, 0x03022307, "magic"},
        {1, 0x20000, "version"},
        {3, UINT32_MAX, "id bound"},
        {3, 2, "out of bounds"},
        {5, SpvOpCapability, "length of zero"},
    };
    for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
        struct spirv spirv = compile_shader(COMPUTE, plain_shader);
        spirv.words[faults[i].word] = faults[i].value;
        expect_refusal(spirv, faults[i].cause);
    }
}

TEST(shader_damaged, capability_that_is_not_offered, MISUSE)
{
    struct spirv spirv = compile_shader(COMPUTE, plain_shader);
    spirv.words[6] = SpvCapabilityRayTracingKHR;
    expect_refusal(spirv, "compute shader \"main\": capability 4479");
}

TEST(shader_damaged, too_large, MISUSE)
{
    size_t size = (16 << 20) + 4;
    expect_refusal((struct spirv){scratch(size), size}, "larger than");
}

TEST(shader_damaged, types_nested_too_deep, MISUSE)
{
    const char *types = "%s0 = OpTypeStruct %uint";
    for (int i = 1; i < 300; i++)
        types = text("%s %%s%d = OpTypeStruct %%s%d", types, i, i - 1);
    const char *source = text("%s %s %s", ASSEMBLY(ONE_ENTRY, "", ""), types, FUNCTION("main", ""));
    expect_refusal(compile_shader(COMPUTE, source), "nest more than");
}

TEST(shader_damaged, recursion, MISUSE)
{
    const char *source =
        ASSEMBLY(ONE_ENTRY, "", "") FUNCTION("main", "%again = OpFunctionCall %void %main");
    expect_refusal(compile_shader(COMPUTE, source), "recursive");
}

TEST(shader_damaged, binding_that_the_layout_lacks, MISUSE)
{
    expect_refusal(compile_shader(COMPUTE, "layout(binding = 4) buffer B { uint word; };"
                                           "void main() { word = 1; }"),
                   "set 0, binding 4");
}

TEST(shader_damaged, names_are_not_code)
{
    EXPECT_WORDS(
        results_of(ASSEMBLY(ONE_ENTRY " OpName %r \"r; }\n#error\" OpName %Out \"gl_Layer\""
                                      " OpName %x \"vkongl_push\"",
                            "", "")
                       FUNCTION("main", "%x = OpIAdd %uint %c1 %c2" RESULT(0, "%x")), ),
        3);
}

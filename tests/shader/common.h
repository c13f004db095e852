/* What the shader tests share. */
#pragma once

#include "support/test.h"

/* Results go to binding 0. */
#define OUT "layout(binding = 0) buffer Out { uint r[]; };"
#define EXTENSION(name) "#extension GL_" #name " : require\n"
#define COLOR "layout(location = 0) out vec4 color;"
#define COVER "gl_Position = vec4(gl_VertexIndex / 2 * 4 - 1, gl_VertexIndex % 2 * 4 - 1, 0, 1);"
#define GREEN_IF(condition) "color = " condition " ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);"

/* The start of a compute shader in assembly, with %r as OUT has it and constants %c0 to %c3. */
#define ASSEMBLY(...) ASSEMBLY_WITH("", __VA_ARGS__)
/* With more capabilities, extensions and imports. */
#define ASSEMBLY_WITH(preamble, entry_points, decorations, declarations)                           \
    "OpCapability Shader " preamble " OpMemoryModel Logical GLSL450 " entry_points                 \
    " OpDecorate %words ArrayStride 4 OpDecorate %Out Block OpMemberDecorate %Out 0 Offset 0"      \
    " OpDecorate %r DescriptorSet 0 OpDecorate %r Binding 0 " decorations                          \
    " %void = OpTypeVoid %proc = OpTypeFunction %void %bool = OpTypeBool %uint = OpTypeInt 32 0"   \
    " %c0 = OpConstant %uint 0 %c1 = OpConstant %uint 1 %c2 = OpConstant %uint 2"                  \
    " %c3 = OpConstant %uint 3 %words = OpTypeRuntimeArray %uint %Out = OpTypeStruct %words"       \
    " %out_ptr = OpTypePointer StorageBuffer %Out %word_ptr = OpTypePointer StorageBuffer %uint"   \
    " %r = OpVariable %out_ptr StorageBuffer " declarations " "
#define ONE_ENTRY "OpEntryPoint GLCompute %main \"main\" OpExecutionMode %main LocalSize 1 1 1"
#define FUNCTION(name, body)                                                                       \
    " %" name " = OpFunction %void None %proc %" name "_0 = OpLabel " body                         \
    " OpReturn OpFunctionEnd "
#define RESULT(index, value)                                                                       \
    " %to" #index " = OpAccessChain %word_ptr %r %c0 %c" #index " OpStore %to" #index " " value " "

static inline struct buffer make_results(void)
{
    return make_buffer(256, NULL);
}

/* Word i holds i as a float. */
static inline struct buffer counting_floats(uint32_t count)
{
    struct buffer buffer = make_buffer(4 * (VkDeviceSize)count, NULL);
    for (uint32_t i = 0; i < count; i++)
        buffer.floats[i] = (float)i;
    return buffer;
}

/* Binds a set of the layout with the results at binding 0, for the caller to fill the rest. */
struct bound_set {
    VkDescriptorSet set;
    VkPipelineLayout layout;
    struct buffer out;
};

static inline struct bound_set make_bound_set(VkDescriptorSetLayout layout)
{
    struct bound_set bound = {make_set(layout), PIPELINE_LAYOUT(layout), make_results()};
    WRITE(bound.set, 0, 0, storage_buffer(bound.out));
    return bound;
}

static inline const uint32_t *run_bound(struct bound_set bound, const char *source)
{
    bind_set(bound.layout, 0, bound.set);
    dispatch(compute_pipeline(bound.layout, source), 1);
    submit();
    return bound.out.words;
}

/* Runs one workgroup with the results, and these descriptors from binding 1 on. */
#define results_of(source, ...)                                                                    \
    run_for_results(source, COUNTED(struct descriptor, {0}, __VA_ARGS__))

static inline const uint32_t *run_for_results(const char *source, uint32_t count,
                                              struct descriptor *descriptors)
{
    struct buffer out = make_results();
    descriptors[0] = storage_buffer(out);
    dispatch(compute_pipeline(bind_descriptors(count, descriptors), source), 1);
    submit();
    return out.words;
}

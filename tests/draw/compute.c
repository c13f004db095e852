/* Dispatches. */
#include "support/test.h"

/* Lavapipe carries the base over to an indirect dispatch. */
TEST(compute, dispatches_in_three_dimensions_with_a_base, .vkongl_only = true)
{
    struct buffer out = make_buffer(64, NULL), arguments = WORDS(99, 2, 3, 4);
    VkPipelineLayout layout = BIND(storage_buffer(out));
    VkShaderModule module =
        make_shader(COMPUTE, "layout(local_size_x = 2, local_size_y = 3) in;"
                             "layout(binding = 0) buffer Out { uint count; uint groups[3]; uint "
                             "most[3]; uint last[3]; };"
                             "void main() {"
                             "    atomicAdd(count, 1);"
                             "    for (int i = 0; i < 3; i++) {"
                             "        atomicMax(groups[i], gl_NumWorkGroups[i]);"
                             "        atomicMax(most[i], gl_WorkGroupID[i]);"
                             "        atomicMax(last[i], gl_GlobalInvocationID[i]);"
                             "    }"
                             "}");
    VkPipeline pipeline;
    VK_OK(vkCreateComputePipelines(
        t.device, VK_NULL_HANDLE, 1,
        COMPUTE_INFO(layout, module, .flags = VK_PIPELINE_CREATE_DISPATCH_BASE_BIT), NULL,
        &pipeline));
    vkCmdBindPipeline(t.cmd, VK_PIPELINE_BIND_POINT_COMPUTE, OWN(Pipeline, pipeline));
    vkCmdDispatchBase(t.cmd, 10, 20, 30, 1, 2, 3);
    barrier();
    struct buffer based = make_buffer(64, NULL);
    vkCmdCopyBuffer(t.cmd, out.handle, based.handle, 1, &(VkBufferCopy){.size = 64});
    barrier();
    vkCmdFillBuffer(t.cmd, out.handle, 0, VK_WHOLE_SIZE, 0);
    barrier();
    vkCmdDispatchIndirect(t.cmd, arguments.handle, 4);
    vkCmdDispatch(t.cmd, 5, 0, 5);
    submit();
    EXPECT_WORDS(based.words, 36, 1, 2, 3, 10, 21, 32, 21, 65, 32);
    EXPECT_WORDS(out.words, 144, 2, 3, 4, 1, 2, 3, 3, 8, 3);
}

TEST(compute, barriers_order_every_kind_of_access)
{
    struct buffer first = WORDS(0, 0, 0, 0), second = WORDS(0), out = WORDS(0);
    struct image image = word_image(0);
    vkCmdUpdateBuffer(t.cmd, second.handle, 0, 4, &(uint32_t){1});
    barrier();
    dispatch(
        compute_pipeline(BIND(storage_buffer(first), storage_texels(second, VK_FORMAT_R32_UINT)),
                         "layout(binding = 0) buffer B { uint word; };"
                         "layout(binding = 1, r32ui) uniform uimageBuffer texels;"
                         "void main() { word = imageLoad(texels, 0).x + 10; }"),
        1);
    dispatch(compute_pipeline(BIND(uniform_buffer(first), storage_image(image.view)),
                              "layout(binding = 0) uniform B { uint word; };"
                              "layout(binding = 1, r32ui) uniform uimage2D image;"
                              "void main() { imageStore(image, ivec2(0), uvec4(word + 100)); }"),
             1);
    run_compute("layout(binding = 0) buffer B { uint word; };"
                "layout(binding = 1) uniform usampler2D image;"
                "void main() { word = texture(image, vec2(0)).x + 1000; }",
                1, storage_buffer(out), combined(image.view, make_sampler(VK_FILTER_NEAREST)));
    EXPECT_WORDS(out.words, 1111);
}

TEST(compute, largest_workgroup_shares_all_its_memory)
{
    uint32_t size =
        MIN(t.limits.maxComputeWorkGroupInvocations, t.limits.maxComputeWorkGroupSize[0]);
    uint32_t words = t.limits.maxComputeSharedMemorySize / 4;
    struct buffer out = WORDS(0);
    run_compute(text("layout(local_size_x = %u) in;"
                     "layout(binding = 0) buffer B { uint sum; };"
                     "shared uint words[%u];"
                     "void main() {"
                     "    uint i = gl_LocalInvocationIndex, last = words.length() - 1;"
                     "    words[last - i] = i;"
                     "    barrier();"
                     "    atomicAdd(sum, words[last - (i + 1) %% gl_WorkGroupSize.x]);"
                     "}",
                     size, words),
                1, storage_buffer(out));
    EXPECT_WORDS(out.words, size * (size - 1) / 2);
}

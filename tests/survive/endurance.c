/* Long runs keep memory and the number of GL objects flat. */
#include "support/test.h"

static void frame_with_fresh_resources(VkPipeline pipeline, VkPipelineLayout layout,
                                       struct buffer sum, struct image image)
{
    VkBuffer buffer = CREATE(Buffer, .size = 16, .usage = ALL_BUFFER_USAGE);
    VkDeviceMemory memory =
        allocate_memory(1024, memory_type(~0u, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT));
    VK_OK(vkBindBufferMemory(t.device, buffer, memory, 256));
    uint32_t *mapping;
    VK_OK(vkMapMemory(t.device, memory, 256, 16, 0, (void **)&mapping));
    *mapping = 1;
    VkImageView view = make_view(image, 0, 1);
    VkSampler sampler = make_sampler(VK_FILTER_NEAREST);
    const VkWriteDescriptorSet writes[] = {
        *INFO(WriteDescriptorSet, .dstBinding = 0, .descriptorCount = 1,
              .descriptorType = STORAGE_BUFFER,
              .pBufferInfo = &(VkDescriptorBufferInfo){sum.handle, 0, 4}),
        *INFO(WriteDescriptorSet, .dstBinding = 1, .descriptorCount = 1,
              .descriptorType = UNIFORM_BUFFER,
              .pBufferInfo = &(VkDescriptorBufferInfo){buffer, 0, 16}),
        *INFO(WriteDescriptorSet, .dstBinding = 2, .descriptorCount = 1, .descriptorType = COMBINED,
              .pImageInfo = &(VkDescriptorImageInfo){sampler, view, VK_IMAGE_LAYOUT_GENERAL}),
    };
    vkCmdPushDescriptorSetKHR(t.cmd, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 3, writes);
    dispatch(pipeline, 1);
    submit();
    DESTROY(sampler);
    DESTROY(view);
    DESTROY(buffer);
    DESTROY(memory);
}

static void expect_flat_over(uint32_t frames)
{
    struct buffer sum = WORDS(0);
    struct image image = word_image(2);
    VkPipelineLayout layout = PIPELINE_LAYOUT(
        SET_LAYOUT(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, {0, STORAGE_BUFFER, 1},
                   {1, UNIFORM_BUFFER, 1}, {2, COMBINED, 1}));
    VkPipeline pipeline =
        compute_pipeline(layout, "layout(binding = 0) buffer Out { uint sum; };"
                                 "layout(binding = 1) uniform In { uint addend; };"
                                 "layout(binding = 2) uniform usampler2D image;"
                                 "void main() { sum += addend + texture(image, vec2(0)).x; }");
    struct stats warm = {0};
    size_t heap = 0;
    for (uint32_t frame = 0; frame < frames; frame++) {
        frame_with_fresh_resources(pipeline, layout, sum, image);
        if (frame == 100) {
            warm = read_stats();
            heap = heap_bytes();
        }
    }
    struct stats last = read_stats();
    EXPECT_WORDS(sum.words, 3 * frames);
    EXPECT_EQ(last.gl_objects, warm.gl_objects);
    EXPECT_EQ(last.handles, warm.handles);
    EXPECT_MSG(heap_bytes() < heap + (1u << 20), "the heap grew by %zu bytes", heap_bytes() - heap);
}

TEST(endurance, a_thousand_frames_stay_flat, WITH_STATS)
{
    expect_flat_over(1000);
}

/* The suite `marathon` runs on one lane only. */
TEST(marathon, a_hundred_thousand_frames_stay_flat, WITH_STATS, .unvalidated = true)
{
    expect_flat_over(100000);
}

TEST(endurance, every_kind_of_object_gives_its_gl_objects_back, WITH_STATS)
{
    uint64_t warm = 0;
    for (int round = 0; round < 4; round++) {
        const void *mark = object_mark();
        expect_working_device();
        VkQueryPool queries =
            CREATE(QueryPool, .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 4);
        vkCmdResetQueryPool(t.cmd, queries, 0, 4);
        vkCmdBeginQuery(t.cmd, queries, 0, 0);
        render(3, .samples = 4);
        vkCmdEndQuery(t.cmd, queries, 0);
        struct buffer out = WORDS(0);
        run_compute("layout(binding = 0, r32ui) uniform uimageBuffer texels;"
                    "void main() { imageStore(texels, 0, uvec4(1)); }",
                    1, storage_texels(out, VK_FORMAT_R32_UINT));
        EXPECT_WORDS(out.words, 1);
        destroy_objects_since(mark);
        forget_memory_blocks();
        if (round == 1)
            warm = read_stats().gl_objects;
    }
    EXPECT_EQ(read_stats().gl_objects, warm);
}

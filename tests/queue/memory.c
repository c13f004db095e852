/* Mapped memory, which is a shadow copy where GL has no persistent mapping. */
#include "support/test.h"

#define HOST_VISIBLE VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT
#define MIB ((VkDeviceSize)1 << 20)

static const char add_one[] = "layout(binding = 0) buffer B { uint words[]; };"
                              "void main() { words[2 * gl_WorkGroupID.x]++; }";

static VkBuffer buffer_at(VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size)
{
    VkBuffer buffer = CREATE(Buffer, .size = size, .usage = ALL_BUFFER_USAGE);
    VkResult status = VK_ERROR_UNKNOWN;
    VK_OK(vkBindBufferMemory2(t.device, 1,
                              INFO(BindBufferMemoryInfo,
                                   .pNext = INFO(BindMemoryStatus, .pResult = &status),
                                   .buffer = buffer, .memory = memory, .memoryOffset = offset)));
    VK_OK(status);
    return buffer;
}

static uint32_t *map(VkDeviceMemory memory, VkDeviceSize offset)
{
    void *mapping;
    VK_OK(vkMapMemory2KHR(
        t.device, INFO(MemoryMapInfo, .memory = memory, .offset = offset, .size = VK_WHOLE_SIZE),
        &mapping));
    EXPECT_EQ(((uintptr_t)mapping - offset) % t.limits.minMemoryMapAlignment, 0);
    return mapping;
}

TEST(memory, every_type_holds_data_and_keeps_it_while_unmapped)
{
    for (uint32_t type = 0; type < t.memory.memoryTypeCount; type++) {
        VkDeviceMemory memory = allocate_memory(4096, type);
        VkBuffer buffer = buffer_at(memory, 1024, 16);
        VkMappedMemoryRange *range =
            INFO(MappedMemoryRange, .memory = memory, .offset = 1024, .size = VK_WHOLE_SIZE);
        bool visible = t.memory.memoryTypes[type].propertyFlags & HOST_VISIBLE;
        if (visible) {
            *map(memory, 1024) = 5;
            VK_OK(vkFlushMappedMemoryRanges(t.device, 1, range));
            VK_OK(vkUnmapMemory2KHR(t.device, INFO(MemoryUnmapInfo, .memory = memory)));
        } else {
            vkCmdFillBuffer(t.cmd, buffer, 0, 4, 5);
            barrier();
        }
        struct buffer out = WORDS(0);
        dispatch(compute_pipeline(BIND(storage_buffer((struct buffer){buffer})), add_one), 1);
        vkCmdCopyBuffer(t.cmd, buffer, out.handle, 1, &(VkBufferCopy){.size = 4});
        submit();
        EXPECT_WORDS(out.words, 6);
        if (visible) {
            const uint32_t *words = map(memory, 0);
            VK_OK(vkInvalidateMappedMemoryRanges(t.device, 1, range));
            EXPECT_EQ(words[256], 6);
        }
    }
}

TEST(memory, first_mapping_shows_what_the_device_wrote_before)
{
    VkDeviceMemory memory = allocate_memory(
        4096, memory_type(~0u, HOST_VISIBLE | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT));
    vkCmdFillBuffer(t.cmd, buffer_at(memory, 256, 8), 0, VK_WHOLE_SIZE, 7);
    submit();
    EXPECT_WORDS(map(memory, 256), 7, 7);
}

TEST(memory, buffers_may_alias)
{
    struct buffer first = make_buffer(512, NULL), out = WORDS(0);
    vkCmdFillBuffer(t.cmd, first.handle, 256, 4, 8);
    barrier();
    vkCmdCopyBuffer(t.cmd, buffer_at(first.memory, first.memory_offset + 256, 4), out.handle, 1,
                    &(VkBufferCopy){.size = 4});
    submit();
    EXPECT_WORDS(out.words, 8);
}

TEST(memory, device_writes_spare_the_hosts_writes_between_them)
{
    struct buffer buffer = make_buffer(4096, NULL);
    VkPipeline pipeline = compute_pipeline(BIND(storage_buffer(buffer)), add_one);
    for (int i = 0; i < 20; i++)
        dispatch(pipeline, 512);
    VkCommandBuffer cmd = take_commands();
    for (uint32_t round = 1; round <= 10; round++) {
        VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), t.fence));
        uint32_t stamp = 0;
        do {
            stamp++;
            for (size_t i = 1; i < 1024; i += 2)
                ((volatile uint32_t *)buffer.words)[i] = stamp;
        } while (vkWaitForFences(t.device, 1, &t.fence, VK_TRUE, 50000) == VK_TIMEOUT);
        VK_OK(vkResetFences(t.device, 1, &t.fence));
        for (size_t i = 0; i < 1024; i++)
            EXPECT_EQ(buffer.words[i], i % 2 ? stamp : 20 * round);
    }
}

TEST(memory, host_may_write_back_the_value_that_the_device_replaced)
{
    struct buffer buffer = WORDS(0);
    dispatch(compute_pipeline(BIND(storage_buffer(buffer)), add_one), 1);
    VkCommandBuffer cmd = take_commands();
    for (int round = 0; round < 3; round++) {
        buffer.words[0] = 0;
        VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
        VK_OK(round % 2 ? vkQueueWaitIdle(t.queue) : vkDeviceWaitIdle(t.device));
        EXPECT_WORDS(buffer.words, 1);
    }
}

TEST(memory, frame_moves_only_what_it_uses_of_a_large_mapping, WITH_STATS)
{
    enum {
        USED = 65536,
        FRAMES = 4
    };
    VkDeviceMemory memory = allocate_memory(
        256 * MIB, memory_type(~0u, HOST_VISIBLE | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT));
    VkBuffer buffer = buffer_at(memory, 0, 256 * MIB);
    uint32_t *words = map(memory, 0) + 100 * MIB / 4;
    VkPipeline pipeline =
        compute_pipeline(BIND({STORAGE_BUFFER, .buffer = {buffer, 100 * MIB, USED}}), add_one);
    dispatch(pipeline, 1);
    /* A vertex binding has no end, so the draw has to tell how much of it is used. */
    struct image target = make_image(.width = 4);
    begin_rendering(&target, NULL);
    use_graphics("layout(location = 0) in vec4 position; void main() { gl_Position = position; }",
                 .input = ONE_ATTRIBUTE(VK_FORMAT_R32G32_SFLOAT, 8));
    vkCmdBindVertexBuffers(t.cmd, 0, 1, &buffer, &(VkDeviceSize){100 * MIB + 64});
    vkCmdBindIndexBuffer(t.cmd, buffer, 100 * MIB + 128, VK_INDEX_TYPE_UINT32);
    draw(3);
    vkCmdDrawIndexed(t.cmd, 3, 1, 0, 0, 0);
    end_rendering();
    VkCommandBuffer cmd = take_commands();

    struct stats before = read_stats();
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        memset(words, (int)frame, USED);
        memcpy(&words[16], (float[]){-1, -1, 3, -1, -1, 3}, 24);
        memcpy(&words[32], (uint32_t[]){0, 1, 2}, 12);
        VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
        VK_OK(vkQueueWaitIdle(t.queue));
        EXPECT_WORDS(words, 0x01010101 * frame + 1);
    }
    struct stats after = read_stats();
    EXPECT_FILLED(target, GREEN);
    const uint64_t most = (uint64_t)4 * FRAMES * USED;
    EXPECT(after.scanned_bytes - before.scanned_bytes <= most);
    EXPECT(after.uploaded_bytes - before.uploaded_bytes <= most);
    EXPECT(after.downloaded_bytes - before.downloaded_bytes <= most);
}

TEST(memory, takes_no_gl_buffer_until_a_buffer_needs_it, WITH_STATS)
{
    uint64_t before = read_stats().gl_objects;
    VkImage image = CREATE(Image, .imageType = VK_IMAGE_TYPE_2D, .format = VK_FORMAT_R8_UNORM,
                           .extent = {4, 4, 1}, .mipLevels = 1, .arrayLayers = 1, .samples = 1,
                           .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(t.device, image, &needs);
    VkDeviceMemory memory = allocate_memory(64 * MIB, memory_type(needs.memoryTypeBits, 0));
    VK_OK(vkBindImageMemory(t.device, image, memory, 0));
    EXPECT_EQ(read_stats().gl_objects, before + 1);
    buffer_at(memory, MIB, 16);
    EXPECT_EQ(read_stats().gl_objects, before + 2);
}

TEST(memory, more_than_the_heap_is_refused, .vkongl_only = true, .unvalidated = true)
{
    VkDeviceMemory memory;
    VkDeviceSize heap = t.memory.memoryHeaps[t.memory.memoryTypes[0].heapIndex].size;
    EXPECT_RESULT(vkAllocateMemory(t.device, INFO(MemoryAllocateInfo, .allocationSize = heap + 1),
                                   NULL, &memory),
                  VK_ERROR_OUT_OF_DEVICE_MEMORY);
    EXPECT_MESSAGE("bytes");
}

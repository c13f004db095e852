/* Fences, semaphores, events and the life of command buffers. */
#include <sched.h>

#include "support/test.h"

#define SHORT_WAIT_NS 20000000
#define TRANSFER VK_PIPELINE_STAGE_TRANSFER_BIT

static void copy_word(struct buffer buffer, VkDeviceSize from, VkDeviceSize to)
{
    vkCmdCopyBuffer(t.cmd, buffer.handle, buffer.handle, 1, &(VkBufferCopy){4 * from, 4 * to, 4});
}

static VkCommandBuffer copying(struct buffer buffer, VkDeviceSize from, VkDeviceSize to)
{
    copy_word(buffer, from, to);
    return take_commands();
}

TEST(fence, signals_resets_and_times_out)
{
    VkFence fences[] = {CREATE(Fence), CREATE(Fence, .flags = VK_FENCE_CREATE_SIGNALED_BIT)};
    EXPECT_RESULT(vkGetFenceStatus(t.device, fences[0]), VK_NOT_READY);
    EXPECT_RESULT(vkWaitForFences(t.device, 2, fences, VK_TRUE, 0), VK_TIMEOUT);
    EXPECT_RESULT(vkWaitForFences(t.device, 2, fences, VK_TRUE, SHORT_WAIT_NS), VK_TIMEOUT);
    VK_OK(vkWaitForFences(t.device, 2, fences, VK_FALSE, UINT64_MAX));

    struct buffer buffer = WORDS(7, 0);
    VkCommandBuffer cmd = copying(buffer, 0, 1);
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
    VK_OK(vkQueueSubmit(t.queue, 0, NULL, fences[0]));
    VkResult status;
    while ((status = vkGetFenceStatus(t.device, fences[0])) == VK_NOT_READY)
        sched_yield();
    VK_OK(status);
    EXPECT_WORDS(buffer.words, 7, 7);
    VK_OK(vkResetFences(t.device, 2, fences));
    EXPECT_RESULT(vkWaitForFences(t.device, 2, fences, VK_FALSE, 0), VK_TIMEOUT);
}

TEST(semaphore, binary_orders_submissions_again_and_again)
{
    struct buffer buffer = WORDS(0, 0, 0);
    VkSemaphore semaphore = CREATE(Semaphore);
    VkCommandBuffer first = copying(buffer, 0, 1), second = copying(buffer, 1, 2);
    const VkSubmitInfo submits[] = {
        *SUBMIT_INFO(first, .signalSemaphoreCount = 1, .pSignalSemaphores = &semaphore),
        *SUBMIT_INFO(second, .waitSemaphoreCount = 1, .pWaitSemaphores = &semaphore,
                     .pWaitDstStageMask = &(VkPipelineStageFlags){TRANSFER})};
    for (uint32_t round = 1; round <= 3; round++) {
        buffer.words[0] = round;
        VK_OK(vkQueueSubmit(t.queue, 2, submits, VK_NULL_HANDLE));
        VK_OK(vkQueueWaitIdle(t.queue));
        EXPECT_WORDS(buffer.words, round, round, round);
    }
}

TEST(timeline, counts_on_the_host)
{
    const uint64_t large = UINT64_C(1) << 40;
    VkSemaphore timelines[] = {make_timeline(large), make_timeline(0)};
    EXPECT_EQ(timeline_value(timelines[0]), large);
    EXPECT_RESULT(wait_for_value(timelines[0], large + 1, SHORT_WAIT_NS), VK_TIMEOUT);
    signal_value(timelines[0], large + 5);
    VkSemaphoreWaitInfo *wait =
        INFO(SemaphoreWaitInfo, .semaphoreCount = 2, .pSemaphores = timelines,
             .pValues = (uint64_t[]){large + 2, 1});
    EXPECT_RESULT(vkWaitSemaphoresKHR(t.device, wait, 0), VK_TIMEOUT);
    wait->flags = VK_SEMAPHORE_WAIT_ANY_BIT;
    VK_OK(vkWaitSemaphoresKHR(t.device, wait, 0));
}

TEST(timeline, wait_before_signal_sees_later_host_writes)
{
    struct buffer buffer = WORDS(1, 0, 0);
    VkSemaphore timeline = make_timeline(0);
    submit_after(copying(buffer, 0, 1), timeline, 5);
    submit_after(copying(buffer, 1, 2), timeline, 6);
    EXPECT_RESULT(wait_for_value(timeline, 1, SHORT_WAIT_NS), VK_TIMEOUT);
    EXPECT_WORDS(buffer.words, 1, 0, 0);
    buffer.words[0] = 2;
    signal_value(timeline, 5);
    VK_OK(wait_for_value(timeline, 7, UINT64_MAX));
    EXPECT_WORDS(buffer.words, 2, 2, 2);
}

TEST(timeline, parked_submission_holds_up_nothing_else)
{
    VkSemaphore timeline = make_timeline(0);
    submit_after(take_commands(), timeline, 1);

    struct buffer large = make_buffer(2 << 20, NULL);
    struct image image = word_image(4);
    VkPipelineLayout layout =
        BIND(storage_buffer(large), combined(image.view, make_sampler(VK_FILTER_NEAREST)));
    dispatch(compute_pipeline(layout, "layout(binding = 0) buffer B { uint word; };"
                                      "layout(binding = 1) uniform usampler2D image;"
                                      "void main() { word = texture(image, vec2(0)).x + 1000; }"),
             1);
    EXPECT_EQ(timeline_value(timeline), 0);
    signal_value(timeline, 1);
    submit();
    EXPECT_WORDS(large.words, 1004);
}

TEST(event, is_set_and_reset_by_host_and_device)
{
    VkEvent from_host = CREATE(Event), from_device = CREATE(Event);
    struct buffer buffer = WORDS(3, 0, 0);
    EXPECT_RESULT(vkGetEventStatus(t.device, from_host), VK_EVENT_RESET);
    VK_OK(vkSetEvent(t.device, from_host));
    EXPECT_RESULT(vkGetEventStatus(t.device, from_host), VK_EVENT_SET);
    vkCmdWaitEvents(t.cmd, 1, &from_host, VK_PIPELINE_STAGE_HOST_BIT, TRANSFER, 0, NULL, 0, NULL, 0,
                    NULL);
    copy_word(buffer, 0, 1);
    vkCmdSetEvent(t.cmd, from_device, TRANSFER);
    vkCmdWaitEvents(t.cmd, 1, &from_device, TRANSFER, TRANSFER, 1,
                    INFO(MemoryBarrier, .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                         .dstAccessMask = VK_ACCESS_TRANSFER_READ_BIT),
                    0, NULL, 0, NULL);
    copy_word(buffer, 1, 2);
    vkCmdResetEvent(t.cmd, from_host, TRANSFER);
    submit();
    EXPECT_WORDS(buffer.words, 3, 3, 3);
    EXPECT_RESULT(vkGetEventStatus(t.device, from_host), VK_EVENT_RESET);
    EXPECT_RESULT(vkGetEventStatus(t.device, from_device), VK_EVENT_SET);
    VK_OK(vkResetEvent(t.device, from_device));
    EXPECT_RESULT(vkGetEventStatus(t.device, from_device), VK_EVENT_RESET);
}

TEST(event, shows_on_the_host_after_the_writes_before_it)
{
    VkEvent event = CREATE(Event);
    struct buffer buffer = WORDS(3, 0);
    copy_word(buffer, 0, 1);
    barrier();
    vkCmdSetEvent(t.cmd, event, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    VkCommandBuffer cmd = take_commands();
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
    while (vkGetEventStatus(t.device, event) == VK_EVENT_RESET)
        sched_yield();
    EXPECT_WORDS(buffer.words, 3, 3);
}

TEST(synchronization2, has_every_command)
{
    struct buffer buffer = WORDS(3, 0, 0, 0);
    VkEvent event = CREATE(Event), other = CREATE(Event);
    VkSemaphore timeline = make_timeline(1);
    VK_OK(vkSetEvent(t.device, other));
    VkDependencyInfo *dependency =
        INFO(DependencyInfo, .bufferMemoryBarrierCount = 1,
             .pBufferMemoryBarriers =
                 INFO(BufferMemoryBarrier2, .srcStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
                      .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
                      .dstStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
                      .dstAccessMask = VK_ACCESS_2_TRANSFER_READ_BIT, .buffer = buffer.handle,
                      .size = VK_WHOLE_SIZE));
    copy_word(buffer, 0, 1);
    vkCmdPipelineBarrier2KHR(t.cmd, dependency);
    copy_word(buffer, 1, 2);
    vkCmdSetEvent2KHR(t.cmd, event, dependency);
    vkCmdWaitEvents2KHR(t.cmd, 1, &event, dependency);
    vkCmdCopyBuffer2KHR(
        t.cmd, INFO(CopyBufferInfo2, .srcBuffer = buffer.handle, .dstBuffer = buffer.handle,
                    .regionCount = 1,
                    .pRegions = INFO(BufferCopy2, .srcOffset = 8, .dstOffset = 12, .size = 4)));
    vkCmdResetEvent2KHR(t.cmd, other, VK_PIPELINE_STAGE_2_COPY_BIT);
    VK_OK(vkQueueSubmit2KHR(
        t.queue, 1,
        INFO(SubmitInfo2, .waitSemaphoreInfoCount = 1,
             .pWaitSemaphoreInfos = INFO(SemaphoreSubmitInfo, .semaphore = timeline, .value = 1,
                                         .stageMask = VK_PIPELINE_STAGE_2_COPY_BIT),
             .commandBufferInfoCount = 1,
             .pCommandBufferInfos = INFO(CommandBufferSubmitInfo, .commandBuffer = take_commands()),
             .signalSemaphoreInfoCount = 1,
             .pSignalSemaphoreInfos = INFO(SemaphoreSubmitInfo, .semaphore = timeline, .value = 2,
                                           .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT)),
        VK_NULL_HANDLE));
    VK_OK(wait_for_value(timeline, 2, UINT64_MAX));
    EXPECT_WORDS(buffer.words, 3, 3, 3, 3);
    EXPECT_RESULT(vkGetEventStatus(t.device, event), VK_EVENT_SET);
    EXPECT_RESULT(vkGetEventStatus(t.device, other), VK_EVENT_RESET);
}

static VkCommandBuffer counting(struct buffer counter,
                                const VkCommandBufferInheritanceInfo *inheritance)
{
    VkCommandBuffer primary = t.cmd,
                    cmd = begin_commands(inheritance, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    t.cmd = cmd;
    dispatch(
        compute_pipeline(BIND(storage_buffer(counter)),
                         "layout(binding = 0) buffer B { uint count; }; void main() { count++; }"),
        1);
    VK_OK(vkEndCommandBuffer(cmd));
    t.cmd = primary;
    return cmd;
}

TEST(command_buffer, runs_many_times_at_once)
{
    struct buffer counter = WORDS(0);
    VkCommandBuffer primary = counting(counter, NULL),
                    secondary = counting(counter, INFO(CommandBufferInheritanceInfo));
    for (int i = 0; i < 100; i++)
        VK_OK(vkQueueSubmit(t.queue, 1,
                            INFO(SubmitInfo, .commandBufferCount = 2,
                                 .pCommandBuffers = (VkCommandBuffer[]){primary, primary}),
                            VK_NULL_HANDLE));
    vkCmdExecuteCommands(t.cmd, COUNTED(VkCommandBuffer, secondary, secondary, secondary));
    submit();
    EXPECT_WORDS(counter.words, 203);
}

TEST(command_buffer, forgets_its_commands_at_every_kind_of_reset)
{
    struct buffer buffer = WORDS(1, 0, 0, 0, 0);
    copy_word(buffer, 0, 1);
    VK_OK(vkResetCommandBuffer(t.cmd, VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT));
    VK_OK(vkBeginCommandBuffer(t.cmd, INFO(CommandBufferBeginInfo)));
    copy_word(buffer, 0, 2);
    VK_OK(vkResetCommandPool(t.device, t.command_pool, 0));
    VK_OK(vkBeginCommandBuffer(t.cmd, INFO(CommandBufferBeginInfo)));
    copy_word(buffer, 0, 3);
    VkCommandBuffer freed = take_commands();
    vkFreeCommandBuffers(t.device, t.command_pool, COUNTED(VkCommandBuffer, VK_NULL_HANDLE, freed));
    vkTrimCommandPool(t.device, t.command_pool, 0);
    copy_word(buffer, 0, 4);
    submit();
    EXPECT_WORDS(buffer.words, 1, 0, 0, 0, 1);
}

TEST(command_buffer, holds_many_large_commands)
{
    enum {
        PIECE = 65536,
        PIECES = 20
    };
    struct buffer buffer = make_buffer((VkDeviceSize)PIECE * PIECES, NULL);
    uint8_t *data = scratch(PIECE);
    for (size_t i = 0; i < PIECES; i++)
        vkCmdUpdateBuffer(t.cmd, buffer.handle, i * PIECE, PIECE, memset(data, (int)i + 1, PIECE));
    submit();
    for (size_t i = 0; i < buffer.size; i++)
        EXPECT_EQ(buffer.bytes[i], i / PIECE + 1);
}

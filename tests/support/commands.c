#include "support/test.h"

VkCommandBuffer begin_commands(const VkCommandBufferInheritanceInfo *inheritance,
                               VkCommandBufferUsageFlags usage)
{
    VkCommandBuffer cmd;
    VkCommandBufferAllocateInfo *info = INFO(
        CommandBufferAllocateInfo, .commandPool = t.command_pool, .commandBufferCount = 1,
        .level = inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY);
    VK_OK(vkAllocateCommandBuffers(t.device, info, &cmd));
    VK_OK(vkBeginCommandBuffer(
        cmd, INFO(CommandBufferBeginInfo, .flags = usage, .pInheritanceInfo = inheritance)));
    return cmd;
}

void record_barrier(VkCommandBuffer cmd)
{
    VkMemoryBarrier *all =
        INFO(MemoryBarrier, .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
             .dstAccessMask =
                 VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT);
    vkCmdPipelineBarrier(cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, all,
                         0, NULL, 0, NULL);
}

void barrier(void)
{
    record_barrier(t.cmd);
}

void submit(void)
{
    barrier();
    VK_OK(vkEndCommandBuffer(t.cmd));
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(t.cmd), t.fence));
    VK_OK(vkWaitForFences(t.device, 1, &t.fence, VK_TRUE, UINT64_MAX));
    VK_OK(vkResetFences(t.device, 1, &t.fence));
    VK_OK(vkBeginCommandBuffer(t.cmd, INFO(CommandBufferBeginInfo)));
}

VkCommandBuffer take_commands(void)
{
    VkCommandBuffer cmd = t.cmd;
    barrier();
    VK_OK(vkEndCommandBuffer(cmd));
    t.cmd = begin_commands(NULL, 0);
    return cmd;
}

VkSemaphore make_timeline(uint64_t value)
{
    return CREATE(Semaphore, .pNext = INFO(SemaphoreTypeCreateInfo, .initialValue = value,
                                           .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE));
}

uint64_t timeline_value(VkSemaphore timeline)
{
    uint64_t value;
    VK_OK(vkGetSemaphoreCounterValue(t.device, timeline, &value));
    return value;
}

void signal_value(VkSemaphore timeline, uint64_t value)
{
    VK_OK(vkSignalSemaphore(t.device,
                            INFO(SemaphoreSignalInfo, .semaphore = timeline, .value = value)));
}

VkResult wait_for_value(VkSemaphore timeline, uint64_t value, uint64_t timeout_ns)
{
    return vkWaitSemaphores(
        t.device,
        INFO(SemaphoreWaitInfo, .semaphoreCount = 1, .pSemaphores = &timeline, .pValues = &value),
        timeout_ns);
}

void submit_after(VkCommandBuffer cmd, VkSemaphore timeline, uint64_t value)
{
    VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    VkTimelineSemaphoreSubmitInfo *values = INFO(
        TimelineSemaphoreSubmitInfo, .waitSemaphoreValueCount = 1, .pWaitSemaphoreValues = &value,
        .signalSemaphoreValueCount = 1, .pSignalSemaphoreValues = &(uint64_t){value + 1});
    VkSubmitInfo *info = SUBMIT_INFO(cmd, .pNext = values, .waitSemaphoreCount = 1,
                                     .pWaitSemaphores = &timeline, .pWaitDstStageMask = &stages,
                                     .signalSemaphoreCount = 1, .pSignalSemaphores = &timeline);
    VK_OK(vkQueueSubmit(t.queue, 1, info, VK_NULL_HANDLE));
}

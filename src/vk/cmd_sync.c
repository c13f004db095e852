/* Recording barriers and events. GL has no layouts and no stages, so only the accesses matter. */
#include "stream/commands.h"
#include "vk/cmd_buffer.h"
#include "vk/sync.h"

void cmd_record_barrier(struct stream *stream, VkAccessFlags2 later_access)
{
    STREAM_RECORD(stream, struct cmd_barrier, OP_BARRIER, 0, .later_access = later_access);
}

static VkAccessFlags2 later_access_of(const VkDependencyInfo *info)
{
    VkAccessFlags2 access = 0;
    for (uint32_t i = 0; i < info->memoryBarrierCount; i++)
        access |= info->pMemoryBarriers[i].dstAccessMask;
    for (uint32_t i = 0; i < info->bufferMemoryBarrierCount; i++)
        access |= info->pBufferMemoryBarriers[i].dstAccessMask;
    for (uint32_t i = 0; i < info->imageMemoryBarrierCount; i++)
        access |= info->pImageMemoryBarriers[i].dstAccessMask;
    return access;
}

void vkongl_CmdPipelineBarrier2(VkCommandBuffer handle, const VkDependencyInfo *info)
{
    cmd_record_barrier(stream_of(handle), later_access_of(info));
}

void vkongl_CmdPipelineBarrier(VkCommandBuffer handle, VkPipelineStageFlags earlier_stages,
                               VkPipelineStageFlags later_stages, VkDependencyFlags flags,
                               uint32_t memory_count, const VkMemoryBarrier *memory,
                               uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                               uint32_t image_count, const VkImageMemoryBarrier *images)
{
    VkAccessFlags2 access = 0;
    for (uint32_t i = 0; i < memory_count; i++)
        access |= memory[i].dstAccessMask;
    for (uint32_t i = 0; i < buffer_count; i++)
        access |= buffers[i].dstAccessMask;
    for (uint32_t i = 0; i < image_count; i++)
        access |= images[i].dstAccessMask;
    cmd_record_barrier(stream_of(handle), access);
}

static void record_event(VkCommandBuffer handle, enum opcode opcode, VkEvent event, bool set)
{
    STREAM_RECORD(stream_of(handle), struct cmd_event, opcode, set,
                  .event = gl_event_from_handle(event));
}

void vkongl_CmdSetEvent2(VkCommandBuffer handle, VkEvent event, const VkDependencyInfo *info)
{
    record_event(handle, OP_SET_EVENT, event, true);
}

void vkongl_CmdSetEvent(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags stages)
{
    record_event(handle, OP_SET_EVENT, event, true);
}

void vkongl_CmdResetEvent2(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags2 stages)
{
    record_event(handle, OP_SET_EVENT, event, false);
}

void vkongl_CmdResetEvent(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags stages)
{
    record_event(handle, OP_SET_EVENT, event, false);
}

void vkongl_CmdWaitEvents2(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                           const VkDependencyInfo *infos)
{
    for (uint32_t i = 0; i < count; i++) {
        record_event(handle, OP_WAIT_EVENT, events[i], true);
        vkongl_CmdPipelineBarrier2(handle, &infos[i]);
    }
}

void vkongl_CmdWaitEvents(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                          VkPipelineStageFlags earlier_stages, VkPipelineStageFlags later_stages,
                          uint32_t memory_count, const VkMemoryBarrier *memory,
                          uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                          uint32_t image_count, const VkImageMemoryBarrier *images)
{
    for (uint32_t i = 0; i < count; i++)
        record_event(handle, OP_WAIT_EVENT, events[i], true);
    vkongl_CmdPipelineBarrier(handle, earlier_stages, later_stages, 0, memory_count, memory,
                              buffer_count, buffers, image_count, images);
}

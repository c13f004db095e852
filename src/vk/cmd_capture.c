/* Recording transform feedback. */
#include "vk/cmd_buffer.h"

void vkongl_CmdBindTransformFeedbackBuffersEXT(VkCommandBuffer handle, uint32_t first,
                                               uint32_t count, const VkBuffer *buffers,
                                               const VkDeviceSize *offsets,
                                               const VkDeviceSize *sizes)
{
    for (uint32_t i = 0; i < count && first + i < MAX_CAPTURE_BUFFERS; i++)
        STREAM_RECORD(stream_of(handle), struct cmd_bind_buffer, OP_BIND_CAPTURE_BUFFER, first + i,
                      .range = cmd_buffer_range(handle, buffers[i], offsets[i],
                                                sizes ? sizes[i] : VK_WHOLE_SIZE));
}

static void record_capture(VkCommandBuffer handle, enum opcode opcode, uint32_t first,
                           uint32_t count, const VkBuffer *counters, const VkDeviceSize *offsets)
{
    struct cmd_capture *command = stream_append(stream_of(handle), opcode, 0, sizeof(*command));
    if (!command)
        return;
    *command = (struct cmd_capture){.head = command->head};
    for (uint32_t i = 0; counters && i < count && first + i < MAX_CAPTURE_BUFFERS; i++)
        command->counters[first + i] =
            cmd_buffer_range(handle, counters[i], offsets ? offsets[i] : 0, sizeof(uint32_t));
}

void vkongl_CmdBeginTransformFeedbackEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                         const VkBuffer *counters, const VkDeviceSize *offsets)
{
    record_capture(handle, OP_BEGIN_CAPTURE, first, count, counters, offsets);
}

void vkongl_CmdEndTransformFeedbackEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                       const VkBuffer *counters, const VkDeviceSize *offsets)
{
    record_capture(handle, OP_END_CAPTURE, first, count, counters, offsets);
}

void vkongl_CmdDrawIndirectByteCountEXT(VkCommandBuffer handle, uint32_t instance_count,
                                        uint32_t first_instance, VkBuffer counter,
                                        VkDeviceSize offset, uint32_t skipped_bytes,
                                        uint32_t stride)
{
    STREAM_RECORD(stream_of(handle), struct cmd_draw_byte_count, OP_DRAW_BYTE_COUNT, 0,
                  .counter = cmd_buffer_range(handle, counter, offset, sizeof(uint32_t)),
                  .skipped_bytes = skipped_bytes, .stride = stride,
                  .instance_count = instance_count, .first_instance = first_instance);
}

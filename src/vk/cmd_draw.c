/* Recording pipeline and buffer binds, draws and dispatches. */
#include "stream/commands.h"
#include "vk/cmd_buffer.h"
#include "vk/pipeline.h"

/* All of a run's bytes count as read, so it should hold few others. */
#define WIDEST_RUN_STRIDE 256

struct buffer_range cmd_buffer_range(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                     VkDeviceSize size)
{
    const struct gl_buffer *found = buffer_from_handle(device_of(handle), buffer);
    if (!found || !found->memory || offset > found->size)
        return (struct buffer_range){0};
    return (struct buffer_range){found, offset, MIN(size, found->size - offset)};
}

void vkongl_CmdBindPipeline(VkCommandBuffer handle, VkPipelineBindPoint bind_point,
                            VkPipeline pipeline)
{
    if (pipeline && bind_point < BIND_POINT_COUNT)
        STREAM_RECORD(stream_of(handle), struct cmd_bind_pipeline, OP_BIND_PIPELINE, bind_point,
                      .pipeline = gl_pipeline_from_handle(pipeline));
}

void vkongl_CmdBindVertexBuffers2(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                  const VkBuffer *buffers, const VkDeviceSize *offsets,
                                  const VkDeviceSize *sizes, const VkDeviceSize *strides)
{
    for (uint32_t i = 0; i < count && first + i < MAX_VERTEX_BINDINGS; i++) {
        STREAM_RECORD(stream_of(handle), struct cmd_bind_buffer, OP_BIND_VERTEX_BUFFER, first + i,
                      .range = cmd_buffer_range(handle, buffers[i], offsets[i],
                                                sizes ? sizes[i] : VK_WHOLE_SIZE));
        if (strides)
            cmd_record_state(stream_of(handle), FIELD_vertex_strides,
                             (first + i) * sizeof(uint32_t), &(uint32_t){(uint32_t)strides[i]},
                             sizeof(uint32_t));
    }
}

void vkongl_CmdBindVertexBuffers(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                 const VkBuffer *buffers, const VkDeviceSize *offsets)
{
    vkongl_CmdBindVertexBuffers2(handle, first, count, buffers, offsets, NULL, NULL);
}

void vkongl_CmdBindIndexBuffer2(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                VkDeviceSize size, VkIndexType type)
{
    uint32_t index_bytes = type == VK_INDEX_TYPE_UINT32 ? 4 : type == VK_INDEX_TYPE_UINT16 ? 2 : 1;
    STREAM_RECORD(stream_of(handle), struct cmd_bind_buffer, OP_BIND_INDEX_BUFFER, index_bytes,
                  .range = cmd_buffer_range(handle, buffer, offset, size));
}

void vkongl_CmdBindIndexBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                               VkIndexType type)
{
    vkongl_CmdBindIndexBuffer2(handle, buffer, offset, VK_WHOLE_SIZE, type);
}

static inline void record_draw(VkCommandBuffer handle, enum opcode opcode, struct draw draw)
{
    STREAM_RECORD(stream_of(handle), struct cmd_draw, opcode, 0, .draw = draw);
}

void vkongl_CmdDraw(VkCommandBuffer handle, uint32_t count, uint32_t instance_count, uint32_t first,
                    uint32_t first_instance)
{
    record_draw(handle, OP_DRAW, (struct draw){count, instance_count, first, first_instance, 0, 0});
}

void vkongl_CmdDrawIndexed(VkCommandBuffer handle, uint32_t count, uint32_t instance_count,
                           uint32_t first, int32_t vertex_offset, uint32_t first_instance)
{
    record_draw(handle, OP_DRAW_INDEXED,
                (struct draw){count, instance_count, first, first_instance, vertex_offset, 0});
}

/* Replay gathers the draws into one call again. */
void vkongl_CmdDrawMultiEXT(VkCommandBuffer handle, uint32_t count, const VkMultiDrawInfoEXT *infos,
                            uint32_t instance_count, uint32_t first_instance, uint32_t stride)
{
    for (uint32_t i = 0; i < count; i++) {
        const VkMultiDrawInfoEXT *info = (const void *)((const char *)infos + (size_t)i * stride);
        record_draw(handle, OP_DRAW,
                    (struct draw){info->vertexCount, instance_count, info->firstVertex,
                                  first_instance, 0, i});
    }
}

void vkongl_CmdDrawMultiIndexedEXT(VkCommandBuffer handle, uint32_t count,
                                   const VkMultiDrawIndexedInfoEXT *infos, uint32_t instance_count,
                                   uint32_t first_instance, uint32_t stride,
                                   const int32_t *vertex_offset)
{
    for (uint32_t i = 0; i < count; i++) {
        const VkMultiDrawIndexedInfoEXT *info =
            (const void *)((const char *)infos + (size_t)i * stride);
        record_draw(handle, OP_DRAW_INDEXED,
                    (struct draw){info->indexCount, instance_count, info->firstIndex,
                                  first_instance,
                                  vertex_offset ? *vertex_offset : info->vertexOffset, i});
    }
}

/* Returns whether a lone draw could join the last command, as the next of evenly spaced ones. */
static bool join_last_indirect(struct stream *stream, bool indexed, struct buffer_range commands)
{
    struct cmd_draw_indirect *last = stream->last_indirect;
    if (!last || (char *)(last + 1) != stream->cursor || last->head.detail != indexed ||
        last->commands.buffer != commands.buffer)
        return false;
    const uint64_t distance = commands.offset - last->commands.offset;
    const uint64_t stride = last->is_run ? last->stride : distance;
    if (stride < (indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand)) ||
        stride > WIDEST_RUN_STRIDE || distance != stride * last->max_count)
        return false;
    last->is_run = true;
    last->stride = (uint32_t)stride;
    last->max_count++;
    return true;
}

static void record_indirect(VkCommandBuffer handle, bool indexed, VkBuffer buffer,
                            VkDeviceSize offset, VkBuffer count_buffer, VkDeviceSize count_offset,
                            uint32_t max_count, uint32_t stride)
{
    struct stream *stream = stream_of(handle);
    const struct buffer_range commands = cmd_buffer_range(handle, buffer, offset, VK_WHOLE_SIZE);
    const bool is_lone = max_count == 1 && !count_buffer;
    if (is_lone && join_last_indirect(stream, indexed, commands))
        return;
    struct cmd_draw_indirect *command =
        stream_append(stream, OP_DRAW_INDIRECT, indexed, sizeof(*command));
    stream->last_indirect = is_lone ? command : NULL;
    if (command)
        *command = (struct cmd_draw_indirect){
            .head = command->head,
            .commands = commands,
            .count = cmd_buffer_range(handle, count_buffer, count_offset, sizeof(uint32_t)),
            .max_count = max_count,
            .stride = MIN(stride, INT32_MAX),
        };
}

void vkongl_CmdDrawIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                            uint32_t count, uint32_t stride)
{
    record_indirect(handle, false, buffer, offset, VK_NULL_HANDLE, 0, count, stride);
}

void vkongl_CmdDrawIndexedIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                   uint32_t count, uint32_t stride)
{
    record_indirect(handle, true, buffer, offset, VK_NULL_HANDLE, 0, count, stride);
}

void vkongl_CmdDrawIndirectCount(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                 VkBuffer count_buffer, VkDeviceSize count_offset,
                                 uint32_t max_count, uint32_t stride)
{
    record_indirect(handle, false, buffer, offset, count_buffer, count_offset, max_count, stride);
}

void vkongl_CmdDrawIndexedIndirectCount(VkCommandBuffer handle, VkBuffer buffer,
                                        VkDeviceSize offset, VkBuffer count_buffer,
                                        VkDeviceSize count_offset, uint32_t max_count,
                                        uint32_t stride)
{
    record_indirect(handle, true, buffer, offset, count_buffer, count_offset, max_count, stride);
}

void vkongl_CmdDispatchBase(VkCommandBuffer handle, uint32_t base_x, uint32_t base_y,
                            uint32_t base_z, uint32_t x, uint32_t y, uint32_t z)
{
    STREAM_RECORD(stream_of(handle), struct cmd_dispatch, OP_DISPATCH, 0,
                  .base = {base_x, base_y, base_z}, .count = {x, y, z});
}

void vkongl_CmdDispatch(VkCommandBuffer handle, uint32_t x, uint32_t y, uint32_t z)
{
    vkongl_CmdDispatchBase(handle, 0, 0, 0, x, y, z);
}

void vkongl_CmdDispatchIndirect(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset)
{
    struct buffer_range counts =
        cmd_buffer_range(handle, buffer, offset, sizeof(VkDispatchIndirectCommand));
    if (counts.buffer)
        STREAM_RECORD(stream_of(handle), struct cmd_dispatch_indirect, OP_DISPATCH_INDIRECT, 0,
                      .counts = counts);
}

void vkongl_CmdBeginConditionalRenderingEXT(VkCommandBuffer handle,
                                            const VkConditionalRenderingBeginInfoEXT *info)
{
    const struct buffer_range word =
        cmd_buffer_range(handle, info->buffer, info->offset, sizeof(uint32_t));
    if (word.buffer)
        STREAM_RECORD(stream_of(handle), struct cmd_bind_buffer, OP_BEGIN_CONDITION,
                      info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT, .range = word);
}

void vkongl_CmdEndConditionalRenderingEXT(VkCommandBuffer handle)
{
    stream_append(stream_of(handle), OP_END_CONDITION, 0, sizeof(struct command));
}

#include "gl/resource/query.h"

#include "vk/cmd_buffer.h"

DEFINE_HANDLE(gl_query_pool, VkQueryPool)

VkResult vkongl_CreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkQueryPool *handle)
{
    struct gl_query_pool *pool = gl_query_pool_create(info);
    if (!pool)
        return OUT_OF_HOST_MEMORY();
    *handle = gl_query_pool_to_handle(pool);
    return VK_SUCCESS;
}

void vkongl_DestroyQueryPool(VkDevice device, VkQueryPool handle,
                             const VkAllocationCallbacks *allocator)
{
    if (!handle)
        return;
    object_forget(device_from_handle(device), (uint64_t)handle);
    gl_query_pool_destroy(device_from_handle(device)->gl, gl_query_pool_from_handle(handle));
}

void vkongl_ResetQueryPool(VkDevice device, VkQueryPool handle, uint32_t first, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        gl_query_pool_from_handle(handle)->queries[first + i].available = false;
}

static bool is_available(void *query)
{
    return ((struct gl_query *)query)->available;
}

VkResult vkongl_GetQueryPoolResults(VkDevice device, VkQueryPool handle, uint32_t first,
                                    uint32_t count, size_t size_bytes, void *data,
                                    VkDeviceSize stride, VkQueryResultFlags flags)
{
    struct gl_device *gl = device_from_handle(device)->gl;
    struct gl_query_pool *pool = gl_query_pool_from_handle(handle);
    /* Programs submit a reset and a query and then wait, counting on not seeing the old result. */
    if (flags & VK_QUERY_RESULT_WAIT_BIT)
        gl_queue_wait_issued(gl);

    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++) {
        if (flags & VK_QUERY_RESULT_WAIT_BIT)
            gl_device_wait(gl, is_available, &pool->queries[first + i], UINT64_MAX);
        if (!gl_query_write(pool, first + i, flags, (char *)data + i * stride))
            result = VK_NOT_READY;
    }
    return gl_device_is_lost(gl) ? VK_ERROR_DEVICE_LOST : result;
}

static void record_query(VkCommandBuffer handle, enum opcode opcode, VkQueryPool pool,
                         uint32_t first, uint32_t count)
{
    STREAM_RECORD(stream_of(handle), struct cmd_query, opcode, 0,
                  .pool = gl_query_pool_from_handle(pool), .first = first, .count = count);
}

void vkongl_CmdResetQueryPool(VkCommandBuffer handle, VkQueryPool pool, uint32_t first,
                              uint32_t count)
{
    record_query(handle, OP_RESET_QUERIES, pool, first, count);
}

void vkongl_CmdBeginQuery(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                          VkQueryControlFlags flags)
{
    record_query(handle, OP_BEGIN_QUERY, pool, query, 0);
}

void vkongl_CmdBeginQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                                    VkQueryControlFlags flags, uint32_t stream)
{
    record_query(handle, OP_BEGIN_QUERY, pool, query, stream);
}

void vkongl_CmdEndQuery(VkCommandBuffer handle, VkQueryPool pool, uint32_t query)
{
    record_query(handle, OP_END_QUERY, pool, query, 0);
}

void vkongl_CmdEndQueryIndexedEXT(VkCommandBuffer handle, VkQueryPool pool, uint32_t query,
                                  uint32_t stream)
{
    record_query(handle, OP_END_QUERY, pool, query, stream);
}

void vkongl_CmdWriteTimestamp2(VkCommandBuffer handle, VkPipelineStageFlags2 stage,
                               VkQueryPool pool, uint32_t query)
{
    record_query(handle, OP_WRITE_TIMESTAMP, pool, query, 1);
}

void vkongl_CmdWriteTimestamp(VkCommandBuffer handle, VkPipelineStageFlagBits stage,
                              VkQueryPool pool, uint32_t query)
{
    vkongl_CmdWriteTimestamp2(handle, stage, pool, query);
}

void vkongl_CmdCopyQueryPoolResults(VkCommandBuffer handle, VkQueryPool pool, uint32_t first,
                                    uint32_t count, VkBuffer buffer, VkDeviceSize offset,
                                    VkDeviceSize stride, VkQueryResultFlags flags)
{
    struct buffer_range target = cmd_buffer_range(handle, buffer, offset, VK_WHOLE_SIZE);
    if (target.buffer)
        STREAM_RECORD(stream_of(handle), struct cmd_copy_queries, OP_COPY_QUERIES, 0,
                      .pool = gl_query_pool_from_handle(pool), .first = first, .count = count,
                      .target = target, .stride = stride, .flags = flags);
}

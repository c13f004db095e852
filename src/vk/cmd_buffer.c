/* Command pools and buffers. */
#include "vk/cmd_buffer.h"

#include <string.h>

VkResult vkongl_CreateCommandPool(VkDevice device_handle, const VkCommandPoolCreateInfo *info,
                                  const VkAllocationCallbacks *allocator, VkCommandPool *handle)
{
    struct device *device = device_from_handle(device_handle);
    struct cmd_pool *pool = object_create(device, allocator, sizeof(*pool));
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pool->allocator = *device_allocator(device, allocator);
    pool->chunks.allocator = &pool->allocator;
    *handle = cmd_pool_to_handle(pool);
    return VK_SUCCESS;
}

static void link_buffer(struct cmd_buffer **list, struct cmd_buffer *buffer)
{
    buffer->next = *list;
    buffer->link = list;
    if (buffer->next)
        buffer->next->link = &buffer->next;
    *list = buffer;
}

static void unlink_buffer(struct cmd_buffer *buffer)
{
    *buffer->link = buffer->next;
    if (buffer->next)
        buffer->next->link = buffer->link;
}

/* The pool keeps it, so that a program which allocates its buffers anew each frame gets warm too.
 */
static void free_buffer(struct cmd_buffer *buffer)
{
    object_forget(buffer->device, (uintptr_t)buffer);
    stream_reset(&buffer->stream);
    unlink_buffer(buffer);
    link_buffer(&buffer->pool->spare_buffers, buffer);
}

void vkongl_TrimCommandPool(VkDevice device, VkCommandPool handle, VkCommandPoolTrimFlags flags)
{
    struct cmd_pool *pool = cmd_pool_from_handle(handle);
    for (struct cmd_buffer *buffer = pool->spare_buffers, *next; buffer; buffer = next) {
        next = buffer->next;
        host_free(&pool->allocator, buffer);
    }
    pool->spare_buffers = NULL;
    stream_pool_trim(&pool->chunks);
}

void vkongl_DestroyCommandPool(VkDevice device, VkCommandPool handle,
                               const VkAllocationCallbacks *allocator)
{
    struct cmd_pool *pool = cmd_pool_from_handle(handle);
    if (!pool)
        return;
    while (pool->buffers)
        free_buffer(pool->buffers);
    vkongl_TrimCommandPool(device, handle, 0);
    object_destroy(device_from_handle(device), allocator, pool);
}

VkResult vkongl_ResetCommandPool(VkDevice device, VkCommandPool handle,
                                 VkCommandPoolResetFlags flags)
{
    for (struct cmd_buffer *buffer = cmd_pool_from_handle(handle)->buffers; buffer;
         buffer = buffer->next)
        stream_reset(&buffer->stream);
    if (flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT)
        vkongl_TrimCommandPool(device, handle, 0);
    return VK_SUCCESS;
}

void vkongl_FreeCommandBuffers(VkDevice device, VkCommandPool pool, uint32_t count,
                               const VkCommandBuffer *handles)
{
    for (uint32_t i = 0; i < count; i++) {
        if (handles[i])
            free_buffer(cmd_buffer_from_handle(handles[i]));
    }
}

VkResult vkongl_AllocateCommandBuffers(VkDevice device_handle,
                                       const VkCommandBufferAllocateInfo *info,
                                       VkCommandBuffer *handles)
{
    struct device *device = device_from_handle(device_handle);
    struct cmd_pool *pool = cmd_pool_from_handle(info->commandPool);
    for (uint32_t i = 0; i < info->commandBufferCount; i++) {
        struct cmd_buffer *buffer = pool->spare_buffers;
        if (buffer)
            unlink_buffer(buffer);
        else
            buffer = object_create(device, &pool->allocator, sizeof(*buffer));
        if (!buffer) {
            vkongl_FreeCommandBuffers(device_handle, info->commandPool, i, handles);
            vkongl_TrimCommandPool(device_handle, info->commandPool, 0);
            memset((void *)handles, 0, info->commandBufferCount * sizeof(VkCommandBuffer));
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
        *buffer = (struct cmd_buffer){.stream.pool = &pool->chunks, .device = device, .pool = pool};
        set_loader_magic_value(buffer);
        link_buffer(&pool->buffers, buffer);
        handles[i] = cmd_buffer_to_handle(buffer);
    }
    return VK_SUCCESS;
}

VkResult vkongl_ResetCommandBuffer(VkCommandBuffer handle, VkCommandBufferResetFlags flags)
{
    stream_reset(stream_of(handle));
    return VK_SUCCESS;
}

/* A secondary buffer inherits by being replayed in place, so its inheritance info is not needed. */
VkResult vkongl_BeginCommandBuffer(VkCommandBuffer handle, const VkCommandBufferBeginInfo *info)
{
    return vkongl_ResetCommandBuffer(handle, 0);
}

VkResult vkongl_EndCommandBuffer(VkCommandBuffer handle)
{
    return stream_end(stream_of(handle));
}

void vkongl_CmdExecuteCommands(VkCommandBuffer handle, uint32_t count,
                               const VkCommandBuffer *secondaries)
{
    for (uint32_t i = 0; i < count; i++)
        STREAM_RECORD(stream_of(handle), struct cmd_link, OP_EXECUTE, 0,
                      .target = stream_first(stream_of(secondaries[i])));
}

/* There is one device, so the only valid mask is the one in force. */
void vkongl_CmdSetDeviceMask(VkCommandBuffer handle, uint32_t mask)
{
}

#pragma once

#include "stream/commands.h"
#include "vk/device.h"

struct cmd_pool {
    VkAllocationCallbacks allocator;
    struct stream_pool chunks;
    struct cmd_buffer *buffers;
    struct cmd_buffer *spare_buffers;
};

/* The render pass that is being lowered onto dynamic rendering. */
struct cmd_pass_state {
    const struct render_pass *pass;
    const struct cmd_pass_attachments *attachments;
    uint32_t subpass;
    uint32_t layers;
    VkRect2D area;
};

struct cmd_buffer {
    VK_LOADER_DATA loader_data;
    struct stream stream;
    struct device *device;
    struct cmd_pool *pool;
    struct cmd_buffer *next;
    struct cmd_buffer **link; /* what points at this one in the pool's list */
    struct cmd_pass_state pass;
};

DEFINE_HANDLE(cmd_pool, VkCommandPool)
DEFINE_HANDLE(cmd_buffer, VkCommandBuffer)

static inline struct stream *stream_of(VkCommandBuffer handle)
{
    return &cmd_buffer_from_handle(handle)->stream;
}

static inline struct device *device_of(VkCommandBuffer handle)
{
    return cmd_buffer_from_handle(handle)->device;
}

/* Orders earlier work before later work that makes the given accesses. */
void cmd_record_barrier(struct stream *stream, VkAccessFlags2 later_access);

void cmd_record_state(struct stream *stream, enum state_field field, size_t offset,
                      const void *bytes, size_t size_bytes);

/* Clips the range to the buffer. */
struct buffer_range cmd_buffer_range(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset,
                                     VkDeviceSize size);

/*
 * GL runs out of memory, or loses its context. The driver calls GL through libepoxy's function
 * pointers, so a test can put its own functions there.
 */
#include <pthread.h>

#include "support/hazards.h"
#include "support/test.h"

#define OURS .vkongl_only = true, .unvalidated = true

static atomic_bool out_of_memory, context_lost;
static _Thread_local GLenum pending_error;

static bool has_memory(void)
{
    if (out_of_memory)
        pending_error = GL_OUT_OF_MEMORY;
    return !out_of_memory;
}

static void buffer_storage(GLuint buffer, GLsizeiptr size, const void *data, GLbitfield flags)
{
    if (has_memory())
        REAL_GL(glNamedBufferStorage)(buffer, size, data, flags);
}

static void buffer_data(GLuint buffer, GLsizeiptr size, const void *data, GLenum usage)
{
    if (has_memory())
        REAL_GL(glNamedBufferData)(buffer, size, data, usage);
}

static void texture_storage(GLuint texture, GLsizei levels, GLenum format, GLsizei width,
                            GLsizei height, GLsizei depth)
{
    if (has_memory())
        REAL_GL(glTextureStorage3D)(texture, levels, format, width, height, depth);
}

static GLenum get_error(void)
{
    GLenum error = pending_error;
    pending_error = GL_NO_ERROR;
    return error ? error : REAL_GL(glGetError)();
}

static GLenum reset_status(void)
{
    return context_lost ? GL_UNKNOWN_CONTEXT_RESET : GL_NO_ERROR;
}

static void open_with_faults(void)
{
    epoxy_glNamedBufferStorage = buffer_storage;
    epoxy_glNamedBufferData = buffer_data;
    epoxy_glTextureStorage3D = texture_storage;
    epoxy_glGetError = get_error;
    epoxy_glGetGraphicsResetStatusARB = reset_status;
    open_device();
    expect_working_device();
}

/* The driver may ask GL for the memory at any of these steps. */
static VkResult try_buffer(void)
{
    VkBuffer buffer = CREATE(Buffer, .size = 4096, .usage = ALL_BUFFER_USAGE);
    VkDeviceMemory memory;
    VkResult result =
        vkAllocateMemory(t.device, INFO(MemoryAllocateInfo, .allocationSize = 4096), NULL, &memory);
    return result == VK_SUCCESS ? vkBindBufferMemory(t.device, buffer, OWN(DeviceMemory, memory), 0)
                                : result;
}

static VkResult try_image(void)
{
    VkImage image = CREATE(Image, .imageType = VK_IMAGE_TYPE_3D, .format = VK_FORMAT_R8_UNORM,
                           .extent = {4, 4, 4}, .mipLevels = 1, .arrayLayers = 1, .samples = 1,
                           .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(t.device, image, &needs);
    return vkBindImageMemory(t.device, image,
                             allocate_memory(needs.size, memory_type(needs.memoryTypeBits, 0)), 0);
}

TEST(gl_faults, out_of_memory_is_reported_and_passes, WITH_STATS, .no_device = true,
     .unvalidated = true)
{
    open_with_faults();
    uint64_t objects = read_stats().gl_objects;
    const void *mark = object_mark();
    out_of_memory = true;
    EXPECT_RESULT(try_buffer(), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    EXPECT_MESSAGE("out of memory");
    EXPECT_RESULT(try_image(), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    EXPECT_MESSAGE("out of memory");
    out_of_memory = false;
    VK_OK(try_buffer());
    VK_OK(try_image());
    destroy_objects_since(mark);
    EXPECT_EQ(read_stats().gl_objects, objects);
    expect_working_device();
}

static void *wait_for_ever(void *timeline)
{
    EXPECT_RESULT(wait_for_value(timeline, 1, UINT64_MAX), VK_ERROR_DEVICE_LOST);
    return NULL;
}

static void expect_lost(VkSemaphore never_signalled, VkQueryPool never_written)
{
    VkCommandBuffer cmd = take_commands();
    VkResult result = vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), t.fence);
    if (result == VK_SUCCESS)
        result = vkWaitForFences(t.device, 1, &t.fence, VK_TRUE, UINT64_MAX);
    EXPECT_RESULT(result, VK_ERROR_DEVICE_LOST);
    uint32_t samples;
    EXPECT_RESULT(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE),
                  VK_ERROR_DEVICE_LOST);
    EXPECT_RESULT(wait_for_value(never_signalled, 1, UINT64_MAX), VK_ERROR_DEVICE_LOST);
    EXPECT_RESULT(vkGetQueryPoolResults(t.device, never_written, 0, 1, 4, &samples, 4,
                                        VK_QUERY_RESULT_WAIT_BIT),
                  VK_ERROR_DEVICE_LOST);
    EXPECT_RESULT(vkQueueWaitIdle(t.queue), VK_ERROR_DEVICE_LOST);
    EXPECT_RESULT(vkDeviceWaitIdle(t.device), VK_ERROR_DEVICE_LOST);
    EXPECT_EQ(count_occurrences(EXPECT_MESSAGE("device lost"), "device lost"), 1);
}

TEST(gl_faults, lost_context_ends_every_wait, OURS, .no_device = true)
{
    open_with_faults();
    VkSemaphore timeline = make_timeline(0);
    VkQueryPool queries = CREATE(QueryPool, .queryCount = 1);
    pthread_t waiter;
    EXPECT_EQ(pthread_create(&waiter, NULL, wait_for_ever, timeline), 0);
    render(3);
    context_lost = true;
    expect_lost(timeline, queries);
    pthread_join(waiter, NULL);

    close_device();
    context_lost = false;
    open_device();
    expect_working_device();
}

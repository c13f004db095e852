#include <inttypes.h>
#include <stdlib.h>

#include "gl/replay/label.h"
#include "gl/resource/buffer_view.h"
#include "gl/resource/view_param.h"
#include "vk/memory.h"

VkResult vkongl_CreateBuffer(VkDevice device_handle, const VkBufferCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBuffer *handle)
{
    if (info->size > MAX_ALLOCATION_BYTES)
        return FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY, "%" PRIu64 " bytes are past maxBufferSize",
                    info->size);
    struct gl_buffer *buffer = calloc(1, sizeof(*buffer));
    if (!buffer)
        return OUT_OF_HOST_MEMORY();
    buffer->size = info->size;
    VkResult result =
        object_publish(device_from_handle(device_handle), HANDLE_BUFFER, buffer, &buffer->handle);
    if (result == VK_SUCCESS)
        *handle = (VkBuffer)buffer->handle;
    return result;
}

void vkongl_DestroyBuffer(VkDevice device_handle, VkBuffer handle,
                          const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct gl_buffer *buffer = buffer_from_handle(device, handle);
    if (!buffer)
        return;
    object_forget(device, buffer->handle);
    gl_buffer_destroy(device->gl, buffer);
}

static void fill_requirements(const struct device *device, uint64_t size,
                              VkMemoryRequirements2 *requirements)
{
    const VkPhysicalDeviceLimits *limits = &device->physical->properties.limits;
    uint64_t alignment =
        MAX(limits->minUniformBufferOffsetAlignment, limits->minStorageBufferOffsetAlignment);
    /* GL binds uniform buffers in whole vec4s, and robust access has to stay within our memory. */
    memory_requirements_fill(requirements, size > MAX_ALLOCATION_BYTES ? size : align_up(size, 16),
                             alignment, device->physical->memory.allowed[CONTENT_BUFFERS]);
}

void vkongl_GetDeviceBufferMemoryRequirements(VkDevice device,
                                              const VkDeviceBufferMemoryRequirements *info,
                                              VkMemoryRequirements2 *requirements)
{
    fill_requirements(device_from_handle(device), info->pCreateInfo->size, requirements);
}

void vkongl_GetBufferMemoryRequirements2(VkDevice device_handle,
                                         const VkBufferMemoryRequirementsInfo2 *info,
                                         VkMemoryRequirements2 *requirements)
{
    struct device *device = device_from_handle(device_handle);
    fill_requirements(device, buffer_from_handle(device, info->buffer)->size, requirements);
}

void vkongl_GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer,
                                        VkMemoryRequirements *requirements)
{
    VkMemoryRequirements2 found = {0};
    vkongl_GetBufferMemoryRequirements2(
        device, &(VkBufferMemoryRequirementsInfo2){.buffer = buffer}, &found);
    *requirements = found.memoryRequirements;
}

static VkResult bind_buffer(struct device *device, const VkBindBufferMemoryInfo *info)
{
    struct gl_buffer *buffer = buffer_from_handle(device, info->buffer);
    struct gl_memory *memory = device_memory_from_handle(info->memory)->gl;
    VkResult result = gl_memory_make_storage(device->gl, memory);
    if (result != VK_SUCCESS)
        return result == VK_ERROR_DEVICE_LOST ? VK_ERROR_OUT_OF_DEVICE_MEMORY : result;

    buffer->offset = info->memoryOffset;
    buffer->memory = gl_memory_ref(memory);
    if (buffer->is_named)
        gl_label_object(device->gl, VK_OBJECT_TYPE_BUFFER, buffer, NULL);
    return VK_SUCCESS;
}

VkResult vkongl_BindBufferMemory2(VkDevice device, uint32_t count,
                                  const VkBindBufferMemoryInfo *infos)
{
    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++)
        memory_bind_report(infos[i].pNext, bind_buffer(device_from_handle(device), &infos[i]),
                           &overall);
    return overall;
}

VkResult vkongl_BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                                 VkDeviceSize offset)
{
    const VkBindBufferMemoryInfo info = {
        .buffer = buffer, .memory = memory, .memoryOffset = offset};
    return vkongl_BindBufferMemory2(device, 1, &info);
}

VkResult vkongl_CreateBufferView(VkDevice device_handle, const VkBufferViewCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkBufferView *handle)
{
    struct device *device = device_from_handle(device_handle);
    const struct gl_buffer *buffer = buffer_from_handle(device, info->buffer);
    struct gl_buffer_view *view = calloc(1, sizeof(*view));
    if (!view)
        return OUT_OF_HOST_MEMORY();

    uint64_t size = MIN(info->range, buffer->size - info->offset);
    view->offset = buffer->offset + info->offset;
    view->size_words[0] = (uint32_t)(size / MAX(format_block_bytes(info->format), 1));
    view->size = (uint64_t)view->size_words[0] * format_block_bytes(info->format);
    view->format = gl_format_texel_buffer(info->format);
    view->param = gl_view_param(info->format, VK_IMAGE_ASPECT_COLOR_BIT, NULL);
    VkResult result = object_publish(device, HANDLE_BUFFER_VIEW, view, &view->handle);
    if (result != VK_SUCCESS)
        return result;
    view->memory = buffer->memory ? gl_memory_ref(buffer->memory) : NULL;
    *handle = (VkBufferView)view->handle;
    return VK_SUCCESS;
}

void vkongl_DestroyBufferView(VkDevice device_handle, VkBufferView handle,
                              const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct gl_buffer_view *view =
        handle_table_find(device->handles, HANDLE_BUFFER_VIEW, (uint64_t)handle);
    if (!view)
        return;
    object_forget(device, view->handle);
    gl_buffer_view_destroy(device->gl, view);
}

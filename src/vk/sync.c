#include "vk/sync.h"

void fence_signal_at(struct device *device, VkFence handle, uint64_t serial)
{
    if (!handle)
        return;
    fence_from_handle(handle)->serial = serial;
    /* Another thread may have begun to wait before the submission, which may be over already. */
    if (gl_queue_completed(device->gl) >= serial)
        gl_device_notify(device->gl);
}

VkResult vkongl_CreateFence(VkDevice device, const VkFenceCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkFence *handle)
{
    struct fence *fence = object_create(device_from_handle(device), allocator, sizeof(*fence));
    if (!fence)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    fence->serial =
        (info->flags & VK_FENCE_CREATE_SIGNALED_BIT) ? FENCE_SIGNALED : FENCE_UNSUBMITTED;
    *handle = fence_to_handle(fence);
    return VK_SUCCESS;
}

void vkongl_DestroyFence(VkDevice device, VkFence handle, const VkAllocationCallbacks *allocator)
{
    object_destroy(device_from_handle(device), allocator, fence_from_handle(handle));
}

VkResult vkongl_ResetFences(VkDevice device, uint32_t count, const VkFence *handles)
{
    for (uint32_t i = 0; i < count; i++)
        fence_from_handle(handles[i])->serial = FENCE_UNSUBMITTED;
    return VK_SUCCESS;
}

struct fence_wait {
    struct gl_device *gl;
    const VkFence *fences;
    uint32_t count;
    uint32_t needed;
};

static bool fences_ready(void *argument)
{
    const struct fence_wait *wait = argument;
    uint64_t completed = gl_queue_completed(wait->gl);
    uint32_t signaled = 0;
    for (uint32_t i = 0; i < wait->count; i++)
        signaled += fence_from_handle(wait->fences[i])->serial <= completed;
    return signaled >= wait->needed;
}

VkResult vkongl_WaitForFences(VkDevice device, uint32_t count, const VkFence *handles, VkBool32 all,
                              uint64_t timeout_ns)
{
    struct fence_wait wait = {device_from_handle(device)->gl, handles, count, all ? count : 1};
    return gl_device_wait(wait.gl, fences_ready, &wait, timeout_ns);
}

VkResult vkongl_GetFenceStatus(VkDevice device, VkFence handle)
{
    struct fence_wait wait = {device_from_handle(device)->gl, &handle, 1, 1};
    if (gl_device_is_lost(wait.gl))
        return VK_ERROR_DEVICE_LOST;
    return fences_ready(&wait) ? VK_SUCCESS : VK_NOT_READY;
}

VkResult vkongl_CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkSemaphore *handle)
{
    struct semaphore *semaphore =
        object_create(device_from_handle(device), allocator, sizeof(*semaphore));
    if (!semaphore)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkSemaphoreTypeCreateInfo *type = FIND_CHAINED(info->pNext, SEMAPHORE_TYPE_CREATE_INFO);
    semaphore->is_timeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
    if (semaphore->is_timeline)
        semaphore->timeline.value = semaphore->timeline.issued = type->initialValue;
    *handle = semaphore_to_handle(semaphore);
    return VK_SUCCESS;
}

void vkongl_DestroySemaphore(VkDevice device, VkSemaphore handle,
                             const VkAllocationCallbacks *allocator)
{
    object_destroy(device_from_handle(device), allocator, semaphore_from_handle(handle));
}

VkResult vkongl_GetSemaphoreCounterValue(VkDevice device, VkSemaphore handle, uint64_t *value)
{
    *value = semaphore_from_handle(handle)->timeline.value;
    return gl_device_is_lost(device_from_handle(device)->gl) ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult vkongl_SignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *info)
{
    struct gl_timeline *timeline = &semaphore_from_handle(info->semaphore)->timeline;
    gl_timeline_raise(&timeline->issued, info->value);
    gl_timeline_raise(&timeline->value, info->value);
    gl_device_notify(device_from_handle(device)->gl);
    return VK_SUCCESS;
}

static bool semaphores_ready(void *argument)
{
    const VkSemaphoreWaitInfo *info = argument;
    uint32_t reached = 0;
    for (uint32_t i = 0; i < info->semaphoreCount; i++)
        reached += semaphore_from_handle(info->pSemaphores[i])->timeline.value >= info->pValues[i];
    return reached == info->semaphoreCount ||
           (reached && (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT));
}

VkResult vkongl_WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info,
                               uint64_t timeout_ns)
{
    return gl_device_wait(device_from_handle(device)->gl, semaphores_ready, (void *)info,
                          timeout_ns);
}

VkResult vkongl_CreateEvent(VkDevice device, const VkEventCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkEvent *handle)
{
    struct gl_event *event = object_create(device_from_handle(device), allocator, sizeof(*event));
    if (!event)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    *handle = gl_event_to_handle(event);
    return VK_SUCCESS;
}

void vkongl_DestroyEvent(VkDevice device, VkEvent handle, const VkAllocationCallbacks *allocator)
{
    object_destroy(device_from_handle(device), allocator, gl_event_from_handle(handle));
}

VkResult vkongl_GetEventStatus(VkDevice device, VkEvent handle)
{
    if (gl_device_is_lost(device_from_handle(device)->gl))
        return VK_ERROR_DEVICE_LOST;
    return gl_event_from_handle(handle)->is_set ? VK_EVENT_SET : VK_EVENT_RESET;
}

VkResult vkongl_SetEvent(VkDevice device, VkEvent handle)
{
    gl_event_from_handle(handle)->is_set = true;
    gl_device_notify(device_from_handle(device)->gl);
    return VK_SUCCESS;
}

VkResult vkongl_ResetEvent(VkDevice device, VkEvent handle)
{
    struct gl_event *event = gl_event_from_handle(handle);
    event->is_set = event->is_set_by_device = false;
    return VK_SUCCESS;
}

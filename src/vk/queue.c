#include <stdlib.h>

#include "vk/cmd_buffer.h"
#include "vk/sync.h"

/* A call's submissions are all made before the first is queued, so that a failure changes nothing.
 */
struct submission_list {
    struct gl_submission *first, **end;
    bool failed;
};

static struct gl_submission *add_submission(struct submission_list *list, uint32_t wait_count,
                                            uint32_t stream_count, uint32_t signal_count)
{
    struct gl_submission *submission = gl_submission_create(wait_count, stream_count, signal_count);
    list->failed |= !submission;
    if (submission) {
        *list->end = submission;
        list->end = &submission->next;
    }
    return submission;
}

static void add_point(struct gl_timeline_point *points, uint32_t *count, VkSemaphore handle,
                      uint64_t value)
{
    struct semaphore *semaphore = semaphore_from_handle(handle);
    if (semaphore->is_timeline)
        points[(*count)++] = (struct gl_timeline_point){&semaphore->timeline, value};
}

static void add_stream(struct gl_submission *submission, VkCommandBuffer handle)
{
    submission->streams[submission->stream_count++] = stream_first(stream_of(handle));
}

static VkResult submit(VkQueue queue, struct submission_list *list, VkFence fence)
{
    struct device *device = queue_from_handle(queue)->device;
    if (!list->first && fence)
        add_submission(list, 0, 0, 0);

    VkResult result = list->failed                    ? OUT_OF_HOST_MEMORY()
                      : gl_device_is_lost(device->gl) ? VK_ERROR_DEVICE_LOST
                                                      : VK_SUCCESS;
    for (struct gl_submission *submission = list->first, *next; submission; submission = next) {
        next = submission->next;
        submission->next = NULL;
        if (result != VK_SUCCESS) {
            free(submission);
            continue;
        }
        uint64_t serial = gl_queue_submit(device->gl, submission);
        if (!next)
            fence_signal_at(device, fence, serial);
    }
    return result;
}

VkResult vkongl_QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos,
                             VkFence fence)
{
    struct submission_list list = {.end = &list.first};
    for (uint32_t batch = 0; batch < count; batch++) {
        const VkSubmitInfo2 *info = &infos[batch];
        struct gl_submission *submission =
            add_submission(&list, info->waitSemaphoreInfoCount, info->commandBufferInfoCount,
                           info->signalSemaphoreInfoCount);
        if (!submission)
            break;
        for (uint32_t i = 0; i < info->waitSemaphoreInfoCount; i++)
            add_point(submission->waits, &submission->wait_count,
                      info->pWaitSemaphoreInfos[i].semaphore, info->pWaitSemaphoreInfos[i].value);
        for (uint32_t i = 0; i < info->commandBufferInfoCount; i++)
            add_stream(submission, info->pCommandBufferInfos[i].commandBuffer);
        for (uint32_t i = 0; i < info->signalSemaphoreInfoCount; i++)
            add_point(submission->signals, &submission->signal_count,
                      info->pSignalSemaphoreInfos[i].semaphore,
                      info->pSignalSemaphoreInfos[i].value);
    }
    return submit(queue, &list, fence);
}

VkResult vkongl_QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence)
{
    struct submission_list list = {.end = &list.first};
    for (uint32_t batch = 0; batch < count; batch++) {
        const VkSubmitInfo *info = &infos[batch];
        const VkTimelineSemaphoreSubmitInfo *values =
            FIND_CHAINED(info->pNext, TIMELINE_SEMAPHORE_SUBMIT_INFO);
        struct gl_submission *submission = add_submission(
            &list, info->waitSemaphoreCount, info->commandBufferCount, info->signalSemaphoreCount);
        if (!submission)
            break;
        for (uint32_t i = 0; values && values->pWaitSemaphoreValues &&
                             i < MIN(info->waitSemaphoreCount, values->waitSemaphoreValueCount);
             i++)
            add_point(submission->waits, &submission->wait_count, info->pWaitSemaphores[i],
                      values->pWaitSemaphoreValues[i]);
        for (uint32_t i = 0; i < info->commandBufferCount; i++)
            add_stream(submission, info->pCommandBuffers[i]);
        for (uint32_t i = 0; values && values->pSignalSemaphoreValues &&
                             i < MIN(info->signalSemaphoreCount, values->signalSemaphoreValueCount);
             i++)
            add_point(submission->signals, &submission->signal_count, info->pSignalSemaphores[i],
                      values->pSignalSemaphoreValues[i]);
    }
    return submit(queue, &list, fence);
}

VkResult vkongl_QueueWaitIdle(VkQueue queue)
{
    return gl_queue_wait_idle(queue_from_handle(queue)->device->gl);
}

/* Fences, semaphores and events. */
#pragma once

#include "vk/device.h"

#define FENCE_SIGNALED 0
#define FENCE_UNSUBMITTED UINT64_MAX

/* A fence is signalled once the queue has completed its serial. */
struct fence {
    _Atomic uint64_t serial;
};

struct semaphore {
    bool is_timeline;
    struct gl_timeline timeline;
};

DEFINE_HANDLE(fence, VkFence)
DEFINE_HANDLE(semaphore, VkSemaphore)
DEFINE_HANDLE(gl_event, VkEvent)

/* Takes VK_NULL_HANDLE too. */
void fence_signal_at(struct device *device, VkFence handle, uint64_t serial);

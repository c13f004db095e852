/* The GL thread of one device, as the program's threads see it. */
#pragma once

#include <vulkan/vulkan_core.h>

#include "gl/host/caps.h"
#include "util/handle_table.h"

struct gl_context;
struct gl_device;

/* Work for the GL thread. The job belongs to run() from then on, which may free it. */
struct gl_job {
    struct gl_job *next;
    void (*run)(struct gl_context *context, struct gl_job *job);
};

struct gl_device_options {
    uint32_t debug; /* debug_flag bits */
    bool robust_access;
    bool uses_handles;
};

/* Jobs run in order, between submissions. They run on a lost device too, where GL calls do
 * nothing, so that they can free what they own. */
void gl_device_post(struct gl_device *device, struct gl_job *job);

/* Runs the function as a job and waits for its result. A lost device does not run it. */
VkResult gl_device_call(struct gl_device *device,
                        VkResult (*function)(struct gl_context *context, void *argument),
                        void *argument);

/* Waits until ready() holds, which is asked under the device's lock after each notification.
 * Returns VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST. */
VkResult gl_device_wait(struct gl_device *device, bool (*ready)(void *argument), void *argument,
                        uint64_t timeout_ns);

/* Any thread calls this after it changes an atomic that a waiter or a parked submission reads. */
void gl_device_notify(struct gl_device *device);

bool gl_device_is_lost(struct gl_device *device);
const struct gl_caps *gl_device_caps(const struct gl_device *device);
struct handle_table *gl_device_handles(struct gl_device *device);

/* Whether the caller is a GL driver that runs on Vulkan, started by us. */
bool gl_is_our_own_call(void);

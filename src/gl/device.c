#include "gl/device.h"
#include "gl/replay/queue.h"
#include "gl/replay/replay.h"
#include "gl/resource/addresses.h"
#include "gl/resource/bindless.h"
#include "gl/resource/borrow.h"
#include "gl/thread/device_state.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/spawn.h"
#include "gl/transfer/meta.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "util/log.h"

static void start_parts(struct gl_context *context)
{
    const char *cause = gl_context_open(context);
    if (!cause &&
        (gl_stand_ins_init(context) != VK_SUCCESS || gl_replay_init(context) != VK_SUCCESS ||
         gl_bindless_init(context) != VK_SUCCESS || gl_images_init(context) != VK_SUCCESS ||
         gl_meta_init(context) != VK_SUCCESS))
        cause = "out of memory at start-up";
    if (cause)
        gl_context_lose(context, cause);
}

static void finish_parts(struct gl_context *context)
{
    gl_linkers_finish(context->device);
    gl_addresses_finish(context);
    gl_meta_finish(context);
    gl_images_finish(context);
    if (context->replay)
        gl_replay_finish(context);
    if (context->bindless)
        gl_bindless_finish(context);
    map_finish(&context->samplers);
    if ((context->options.debug & DEBUG_GL) && !context->is_lost && context->stats.objects)
        log_message(LOG_ERROR, "GL error: %lld GL objects outlive their device",
                    (long long)context->stats.objects);
    gl_context_close(context);
}

static void free_device(struct gl_device *device)
{
    map_finish(&device->programs);
    pthread_mutex_destroy(&device->program_lock);
    pthread_mutex_destroy(&device->binary_lock);
    handle_table_finish(&device->handles);
    pthread_cond_destroy(&device->progress);
    pthread_cond_destroy(&device->work);
    pthread_mutex_destroy(&device->lock);
    free(device);
}

static void run_thread(void *argument)
{
    struct gl_device *device = argument;
    pthread_mutex_lock(&device->lock);
    gl_thread_begin_calls(device);
    start_parts(&device->context);
    gl_thread_end_calls(device);

    device->started = true;
    for (;;) {
        /* Jobs and submissions take turns, so that no flow of either starves the other. */
        const bool ran_jobs = gl_thread_run_jobs(device);
        if (gl_queue_advance(device) || ran_jobs)
            continue;
        if (device->stopping)
            break;
        device->asleep = true;
        exit_guard_leave();
        pthread_cond_wait(&device->work, &device->lock);
        gl_thread_count_as_awake(device);
    }

    gl_thread_begin_calls(device);
    finish_parts(&device->context);
    gl_thread_end_calls(device);
    bool detached = device->detached;
    pthread_mutex_unlock(&device->lock);
    if (detached)
        free_device(device);
    exit_guard_leave();
}

VkResult gl_device_create(const struct gl_caps *caps, const struct gl_device_options *options,
                          struct gl_device **created)
{
    struct gl_device *device = calloc(1, sizeof(*device));
    if (!device)
        return OUT_OF_HOST_MEMORY();
    device->caps = *caps;
    device->jobs_end = &device->jobs;
    device->submissions_end = &device->submissions;
    device->running_end = &device->running;
    device->context = (struct gl_context){
        .device = device,
        .caps = &device->caps,
        .handles = &device->handles,
        .options = *options,
    };
    handle_table_init(&device->handles);
    pthread_mutex_init(&device->program_lock, NULL);
    pthread_mutex_init(&device->binary_lock, NULL);
    gl_linkers_init(&device->linkers);

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&device->progress, &monotonic);
    pthread_cond_init(&device->work, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&device->lock, NULL);

    exit_guard_arm();
    exit_guard_enter();
    int error = gl_thread_spawn(&device->thread, "vkongl", run_thread, device);
    if (error) {
        exit_guard_leave();
        free_device(device);
        return FAIL(error == ENOMEM ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_ERROR_INITIALIZATION_FAILED,
                    "cannot start the GL thread: %s", strerror(error));
    }
    *created = device;
    return VK_SUCCESS;
}

/* The caller holds the loader's lock, which GL needs to start (Mesa tries Zink on its way to other
 * drivers) and, if it does run on Vulkan, to stop. Then the thread has to end by itself. */
void gl_device_destroy(struct gl_device *device)
{
    pthread_t thread = device->thread;
    pthread_mutex_lock(&device->lock);
    bool detached = !device->started || QUIRK(&device->caps, stopping_needs_the_loader);
    device->detached = detached;
    device->stopping = true;
    gl_thread_count_as_awake(device);
    pthread_cond_signal(&device->work);
    pthread_mutex_unlock(&device->lock);

    if (detached) {
        pthread_detach(thread);
    } else {
        pthread_join(thread, NULL);
        free_device(device);
    }
}

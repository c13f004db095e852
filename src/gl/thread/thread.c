#include <errno.h>
#include <stdlib.h>

#include "gl/host/probe.h"
#include "gl/thread/device_state.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/thread.h"
#include "gl/thread/turn.h"
#include "util/clock.h"
#include "util/log.h"

#define LONG_BACKLOG 8192
#define BACKLOG_PAUSE_NS 1000000

static _Thread_local bool on_gl_thread;

void gl_thread_begin_calls(struct gl_device *device)
{
    pthread_mutex_unlock(&device->lock);
    gl_thread_take_turn(&device->caps);
}

void gl_thread_end_calls(struct gl_device *device)
{
    gl_thread_end_turn(&device->caps);
    pthread_mutex_lock(&device->lock);
}

void gl_thread_mark_as_ours(void)
{
    on_gl_thread = true;
}

bool gl_is_our_own_call(void)
{
    return on_gl_thread || getenv(PROBE_GUARD_VARIABLE);
}

void gl_thread_count_as_awake(struct gl_device *device)
{
    if (device->asleep)
        exit_guard_enter();
    device->asleep = false;
}

void gl_thread_unlock_and_wake(struct gl_device *device)
{
    gl_thread_count_as_awake(device);
    pthread_mutex_unlock(&device->lock);
    pthread_cond_signal(&device->work);
}

static void unlock(void *mutex)
{
    pthread_mutex_unlock(mutex);
}

/* Wine ends a program's other threads before exit(), and one that ends in a wait takes the lock
 * back as it goes. Our own threads would then never finish. */
bool gl_thread_await_progress(struct gl_device *device, const struct timespec *deadline)
{
    int error;
    pthread_cleanup_push(unlock, &device->lock);
    error = deadline ? pthread_cond_timedwait(&device->progress, &device->lock, deadline)
                     : pthread_cond_wait(&device->progress, &device->lock);
    pthread_cleanup_pop(false);
    return error != ETIMEDOUT;
}

static void run_call(struct gl_context *context, struct gl_job *job)
{
    struct gl_device *device = context->device;
    struct gl_call *call = CONTAINER_OF(job, struct gl_call, job);
    call->result = device->lost ? VK_ERROR_DEVICE_LOST : call->function(context, call->argument);

    pthread_mutex_lock(&device->lock);
    call->done = true;
    pthread_mutex_unlock(&device->lock);
    pthread_cond_broadcast(&device->progress);
}

bool gl_thread_run_jobs(struct gl_device *device)
{
    struct gl_job *job = device->jobs;
    if (!job)
        return false;
    device->jobs = NULL;
    device->jobs_end = &device->jobs;
    if (device->job_count >= LONG_BACKLOG)
        pthread_cond_broadcast(&device->progress);
    device->job_count = 0;

    gl_thread_begin_calls(device);
    while (job) {
        struct gl_job *next = job->next;
        /* With no context at all, libepoxy would abort at the first GL call. */
        if (device->context.egl.context != EGL_NO_CONTEXT || job->run == run_call)
            job->run(&device->context, job);
        job = next;
    }
    gl_thread_end_calls(device);
    return true;
}

void gl_device_post(struct gl_device *device, struct gl_job *job)
{
    job->next = NULL;
    pthread_mutex_lock(&device->lock);
    /* Threads can destroy objects faster than GL deletes them. The pause has an end, since the GL
     * thread may be waiting for something that the caller holds. */
    if (++device->job_count > LONG_BACKLOG && !on_gl_thread) {
        const struct timespec deadline = clock_timespec(clock_deadline_ns(BACKLOG_PAUSE_NS));
        gl_thread_await_progress(device, &deadline);
    }
    *device->jobs_end = job;
    device->jobs_end = &job->next;
    gl_thread_unlock_and_wake(device);
}

VkResult gl_device_call(struct gl_device *device,
                        VkResult (*function)(struct gl_context *context, void *argument),
                        void *argument)
{
    struct gl_call call = {.job.run = run_call, .function = function, .argument = argument};
    gl_device_post(device, &call.job);

    pthread_mutex_lock(&device->lock);
    while (!call.done)
        gl_thread_await_progress(device, NULL);
    pthread_mutex_unlock(&device->lock);
    return call.result;
}

VkResult gl_device_wait(struct gl_device *device, bool (*ready)(void *argument), void *argument,
                        uint64_t timeout_ns)
{
    struct timespec deadline = clock_timespec(clock_deadline_ns(timeout_ns));
    bool expired = timeout_ns == 0;

    pthread_mutex_lock(&device->lock);
    bool is_ready = ready(argument);
    while (!is_ready && !expired && !device->lost) {
        expired = !gl_thread_await_progress(device, &deadline);
        is_ready = ready(argument);
    }
    pthread_mutex_unlock(&device->lock);

    if (device->lost)
        return VK_ERROR_DEVICE_LOST;
    return is_ready ? VK_SUCCESS : VK_TIMEOUT;
}

void gl_device_notify(struct gl_device *device)
{
    /* Passing through the lock keeps the wake-up from falling between a check and its wait. */
    pthread_mutex_lock(&device->lock);
    gl_thread_unlock_and_wake(device);
    pthread_cond_broadcast(&device->progress);
}

bool gl_device_is_lost(struct gl_device *device)
{
    return device->lost;
}

void gl_context_lose(struct gl_context *context, const char *cause)
{
    context->is_lost = true;
    if (!atomic_exchange(&context->device->lost, true))
        log_message(LOG_ERROR, "device lost: %s", cause);
    gl_device_notify(context->device);
}

const struct gl_caps *gl_device_caps(const struct gl_device *device)
{
    return &device->caps;
}

struct handle_table *gl_device_handles(struct gl_device *device)
{
    return &device->handles;
}

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "gl/host/probe.h"
#include "gl/thread/device_state.h"
#include "gl/thread/exit_guard.h"
#include "util/clock.h"
#include "util/log.h"

/* GL's shader compiler recurses deeply, and some C libraries give threads little stack. */
#define STACK_BYTES ((size_t)16 << 20)

static _Thread_local bool on_gl_thread;

/* Mesa's client of virgl's test server shares one socket among its contexts, with no lock. */
static pthread_mutex_t virgl_turn = PTHREAD_MUTEX_INITIALIZER;

void gl_thread_begin_calls(struct gl_device *device)
{
    pthread_mutex_unlock(&device->lock);
    if (device->caps.is_virgl)
        pthread_mutex_lock(&virgl_turn);
}

void gl_thread_end_calls(struct gl_device *device)
{
    if (device->caps.is_virgl)
        pthread_mutex_unlock(&virgl_turn);
    pthread_mutex_lock(&device->lock);
}

bool gl_is_our_own_call(void)
{
    return on_gl_thread || getenv(PROBE_GUARD_VARIABLE);
}

/* Whoever wakes the thread does this for it, or the program could exit before it has stirred. */
static void count_as_awake(struct gl_device *device)
{
    if (device->asleep)
        exit_guard_enter();
    device->asleep = false;
}

void gl_thread_unlock_and_wake(struct gl_device *device)
{
    count_as_awake(device);
    pthread_mutex_unlock(&device->lock);
    pthread_cond_signal(&device->work);
}

static void free_device(struct gl_device *device)
{
    gl_program_table_finish(&device->programs);
    handle_table_finish(&device->handles);
    pthread_cond_destroy(&device->progress);
    pthread_cond_destroy(&device->work);
    pthread_mutex_destroy(&device->lock);
    free(device);
}

struct call {
    struct gl_job job;
    VkResult (*function)(struct gl_context *context, void *argument);
    void *argument;
    VkResult result;
    bool done;
};

static void run_call(struct gl_context *context, struct gl_job *job)
{
    struct gl_device *device = context->device;
    struct call *call = CONTAINER_OF(job, struct call, job);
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

static void *run_thread(void *argument)
{
    struct gl_device *device = argument;
    on_gl_thread = true;
    pthread_setname_np(pthread_self(), "vkongl");
    pthread_mutex_lock(&device->lock);
    gl_thread_begin_calls(device);
    gl_context_start(&device->context);
    gl_thread_end_calls(device);

    device->started = true;
    for (;;) {
        if (gl_thread_run_jobs(device) || gl_queue_advance(device))
            continue;
        if (device->stopping)
            break;
        device->asleep = true;
        exit_guard_leave();
        pthread_cond_wait(&device->work, &device->lock);
        count_as_awake(device);
    }

    gl_thread_begin_calls(device);
    gl_context_stop(&device->context);
    gl_thread_end_calls(device);
    bool detached = device->detached;
    pthread_mutex_unlock(&device->lock);
    if (detached)
        free_device(device);
    exit_guard_leave();
    return NULL;
}

/* The program's signals must not land on our thread, or on those that GL starts from it. */
static int start_thread(struct gl_device *device)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGSYS, SIGTRAP};
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (size_t i = 0; i < ARRAY_SIZE(faults); i++)
        sigdelset(&blocked, faults[i]);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int error = pthread_create(&device->thread, &attributes, run_thread, device);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return error;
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
    gl_program_table_init(&device->programs);

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&device->progress, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_cond_init(&device->work, NULL);
    pthread_mutex_init(&device->lock, NULL);

    exit_guard_arm();
    exit_guard_enter();
    int error = start_thread(device);
    if (error) {
        exit_guard_leave();
        free_device(device);
        return FAIL(VK_ERROR_INITIALIZATION_FAILED, "cannot start the GL thread: %s",
                    strerror(error));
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
    bool detached = !device->started || device->caps.is_zink;
    device->detached = detached;
    device->stopping = true;
    count_as_awake(device);
    pthread_cond_signal(&device->work);
    pthread_mutex_unlock(&device->lock);

    if (detached) {
        pthread_detach(thread);
    } else {
        pthread_join(thread, NULL);
        free_device(device);
    }
}

void gl_device_post(struct gl_device *device, struct gl_job *job)
{
    job->next = NULL;
    pthread_mutex_lock(&device->lock);
    *device->jobs_end = job;
    device->jobs_end = &job->next;
    gl_thread_unlock_and_wake(device);
}

VkResult gl_device_call(struct gl_device *device,
                        VkResult (*function)(struct gl_context *context, void *argument),
                        void *argument)
{
    struct call call = {.job.run = run_call, .function = function, .argument = argument};
    gl_device_post(device, &call.job);

    pthread_mutex_lock(&device->lock);
    while (!call.done)
        pthread_cond_wait(&device->progress, &device->lock);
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
        expired = pthread_cond_timedwait(&device->progress, &device->lock, &deadline) == ETIMEDOUT;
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

struct gl_program_table *gl_device_programs(struct gl_device *device)
{
    return &device->programs;
}

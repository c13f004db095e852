#include <stdlib.h>

#include "gl/replay/queue.h"
#include "gl/replay/replay.h"
#include "gl/resource/shadow.h"
#include "gl/thread/device_state.h"
#include "util/clock.h"
#include "util/log.h"

/* With nothing else to do, the thread waits for a fence this long at a time. */
#define FENCE_POLL_NS 200000

struct gl_submission *gl_submission_create(uint32_t max_waits, uint32_t max_streams,
                                           uint32_t max_signals)
{
    struct gl_submission *submission = malloc(
        sizeof(*submission) + ((size_t)max_waits + max_signals) * sizeof(struct gl_timeline_point) +
        max_streams * sizeof(struct command *));
    if (!submission)
        return NULL;
    struct gl_timeline_point *points = (struct gl_timeline_point *)(submission + 1);
    *submission = (struct gl_submission){
        .waits = points,
        .signals = points + max_waits,
        .streams = (const struct command **)(points + max_waits + max_signals),
    };
    return submission;
}

uint64_t gl_queue_submit(struct gl_device *device, struct gl_submission *submission)
{
    pthread_mutex_lock(&device->lock);
    uint64_t serial = submission->serial = ++device->submitted;
    gl_linkers_note_submission(&device->linkers);
    *device->submissions_end = submission;
    device->submissions_end = &submission->next;
    gl_thread_unlock_and_wake(device);
    return serial;
}

uint64_t gl_queue_completed(struct gl_device *device)
{
    return device->completed;
}

struct idle_wait {
    struct gl_device *device;
    uint64_t serial;
};

static bool is_completed(void *argument)
{
    const struct idle_wait *wait = argument;
    return wait->device->completed >= wait->serial;
}

static VkResult log_stats(struct gl_context *context, void *unused)
{
    gl_context_log_stats(context);
    return VK_SUCCESS;
}

VkResult gl_queue_wait_idle(struct gl_device *device)
{
    struct idle_wait wait = {device, device->submitted};
    VkResult result = gl_device_wait(device, is_completed, &wait, UINT64_MAX);
    if (device->context.options.debug & DEBUG_STATS)
        gl_device_call(device, log_stats, NULL);
    return result;
}

static bool is_runnable(const struct gl_device *device)
{
    const struct gl_submission *submission = device->submissions;
    for (uint32_t i = 0; submission && i < submission->wait_count; i++) {
        const struct gl_timeline_point *wait = &submission->waits[i];
        if (!device->lost && !device->stopping && wait->timeline->issued < wait->value)
            return false;
    }
    return submission;
}

static bool is_issued(void *argument)
{
    const struct gl_device *device = argument;
    return device->awaits_host || (!device->executing && !is_runnable(device));
}

VkResult gl_queue_wait_issued(struct gl_device *device)
{
    return gl_device_wait(device, is_issued, device, UINT64_MAX);
}

void gl_timeline_raise(_Atomic uint64_t *counter, uint64_t value)
{
    uint64_t seen = *counter;
    while (seen < value && !atomic_compare_exchange_weak(counter, &seen, value)) {
    }
}

void gl_queue_on_completion(struct gl_context *context, struct gl_completion completion)
{
    struct gl_completion *added =
        ARRAY_ADD(&context->device->executing->completions, struct gl_completion);
    if (added)
        *added = completion;
    else
        gl_context_lose(context, "out of host memory");
}

static void run_completions(struct gl_device *device, struct gl_submission *submission)
{
    gl_shadows_finish_write_backs(&device->context, submission->write_back);
    const struct gl_completion *completions = submission->completions.items;
    for (size_t i = 0; !device->lost && i < submission->completions.count; i++)
        completions[i].complete(&device->context, &completions[i]);
    array_finish(&submission->completions);
}

/* Returns whether the fence has passed, or never will. */
static bool wait_for_fence(struct gl_device *device, GLsync fence, uint64_t timeout_ns)
{
    if (!fence)
        return true;
    GLenum status = device->lost ? GL_WAIT_FAILED : glClientWaitSync(fence, 0, timeout_ns);
    gl_context_check_reset(&device->context);
    if (status == GL_TIMEOUT_EXPIRED)
        return false;
    if (status == GL_WAIT_FAILED)
        gl_context_lose(&device->context, "GL could not wait for a fence");
    glDeleteSync(fence);
    return true;
}

/* Shows the host each submission that GL has finished. Only the oldest is waited for. */
static void retire(struct gl_device *device, uint64_t timeout_ns)
{
    for (; device->running && wait_for_fence(device, device->running->fence, timeout_ns);
         timeout_ns = 0) {
        struct gl_submission *submission = device->running;
        device->running = submission->next;
        if (!device->running)
            device->running_end = &device->running;

        run_completions(device, submission);
        for (uint32_t i = 0; !device->lost && i < submission->signal_count; i++)
            gl_timeline_raise(&submission->signals[i].timeline->value,
                              submission->signals[i].value);
        device->completed = device->context.retired_serial = submission->serial;
        free(submission);
        gl_device_notify(device);
    }
}

static GLsync place_fence(struct gl_context *context)
{
    gl_replay_end(context);
    context->device->executing->write_back = gl_shadows_start_write_back(context);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFlush();
    if (!fence)
        gl_context_lose(context, "GL could not make a fence");
    return fence;
}

/* With the lock held: retires what GL has finished. If there is nothing else to do it waits a while
 * for more, in a way that holds up a new job or submission for no longer than that. */
static void poll_fences(struct gl_device *device, bool is_idle)
{
    const bool may_block = is_idle && !QUIRK(&device->caps, fence_waits_ignore_timeouts);
    const uint64_t completed = device->completed;
    gl_thread_begin_calls(device);
    retire(device, may_block ? FENCE_POLL_NS : 0);
    gl_thread_end_calls(device);
    if (is_idle && !may_block && completed == device->completed && !device->jobs &&
        (device->executing || !is_runnable(device))) {
        const struct timespec deadline = clock_timespec(clock_deadline_ns(FENCE_POLL_NS));
        pthread_cond_timedwait(&device->work, &device->lock, &deadline);
    }
}

static void add_to_running(struct gl_device *device, struct gl_submission *submission)
{
    submission->next = NULL;
    *device->running_end = submission;
    device->running_end = &submission->next;
}

void gl_queue_wait_for_host(struct gl_context *context, struct gl_event *event)
{
    /* The commands so far retire as a submission of their own, which signals nothing. */
    struct gl_device *device = context->device;
    struct gl_submission *whole = device->executing;
    struct gl_submission *part = gl_submission_create(0, 0, 0);
    if (!part) {
        gl_context_lose(context, "out of host memory");
        return;
    }
    part->serial = whole->serial - 1;
    part->fence = place_fence(context);
    part->write_back = whole->write_back;
    part->completions = whole->completions;
    whole->completions = (struct array){0};
    add_to_running(device, part);

    gl_thread_end_calls(device);
    while (device->running)
        poll_fences(device, !gl_thread_run_jobs(device));
    device->awaits_host = true;
    pthread_cond_broadcast(&device->progress);
    while (!event->is_set && !device->lost && !device->stopping) {
        if (!gl_thread_run_jobs(device))
            pthread_cond_wait(&device->work, &device->lock);
    }
    device->awaits_host = false;
    gl_thread_begin_calls(device);
    gl_replay_begin(context);
}

static void execute(struct gl_device *device, struct gl_submission *submission)
{
    struct gl_context *context = &device->context;
    context->serial = submission->serial;
    if (submission->stream_count && !device->lost) {
        gl_replay_begin(context);
        for (uint32_t i = 0; i < submission->stream_count; i++)
            gl_replay_stream(context, submission->streams[i]);
        submission->fence = place_fence(context);
    }
    if (submission->job && context->egl.context != EGL_NO_CONTEXT)
        submission->job->run(context, submission->job);
    for (uint32_t i = 0; !device->lost && i < submission->signal_count; i++)
        gl_timeline_raise(&submission->signals[i].timeline->issued, submission->signals[i].value);

    add_to_running(device, submission);
}

bool gl_queue_advance(struct gl_device *device)
{
    struct gl_submission *submission = is_runnable(device) ? device->submissions : NULL;
    if (!submission && !device->running)
        return false;

    if (submission) {
        device->submissions = submission->next;
        if (!device->submissions)
            device->submissions_end = &device->submissions;
        device->executing = submission;
        gl_thread_begin_calls(device);
        execute(device, submission);
        gl_thread_end_calls(device);
        device->executing = NULL;
    }
    poll_fences(device, !submission && !device->jobs);
    return true;
}

#include "gl/thread/linkers.h"

#include <unistd.h>

#include "gl/thread/debug_output.h"
#include "gl/thread/device_state.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/spawn.h"
#include "gl/thread/turn.h"
#include "util/clock.h"

/* A thread that has submitted this lately is taken to be drawing frames. */
#define FRAMES_END_AFTER_NS 500000000
/* The result of a task that no linker could take. */
#define NOT_RUN VK_NOT_READY

void gl_linkers_init(struct gl_linkers *linkers)
{
    pthread_cond_init(&linkers->work, NULL);
    linkers->tasks_end = &linkers->tasks;
}

void gl_linkers_finish(struct gl_device *device)
{
    struct gl_linkers *linkers = &device->linkers;
    pthread_mutex_lock(&device->lock);
    linkers->stopping = true;
    pthread_mutex_unlock(&device->lock);
    pthread_cond_broadcast(&linkers->work);
    for (uint32_t i = 0; i < linkers->thread_count; i++)
        pthread_join(linkers->threads[i], NULL);
    pthread_cond_destroy(&linkers->work);
}

void gl_linkers_note_submission(struct gl_linkers *linkers)
{
    linkers->submitter = pthread_self();
    linkers->submitted_ns = clock_now_ns();
}

static struct gl_call *await_task(struct gl_device *device)
{
    struct gl_linkers *linkers = &device->linkers;
    pthread_mutex_lock(&device->lock);
    while (!linkers->tasks && !linkers->stopping)
        pthread_cond_wait(&linkers->work, &device->lock);
    struct gl_job *job = linkers->tasks;
    if (job && !(linkers->tasks = job->next))
        linkers->tasks_end = &linkers->tasks;
    pthread_mutex_unlock(&device->lock);
    return job ? CONTAINER_OF(job, struct gl_call, job) : NULL;
}

static bool open_context(struct gl_context *context)
{
    if (context->egl.context != EGL_NO_CONTEXT)
        return true;
    if (!gl_egl_open_shared(&context->egl, &context->device->context.egl))
        return false;
    if (context->options.debug & DEBUG_GL)
        gl_log_debug_output();
    return true;
}

static void run_linker(void *argument)
{
    struct gl_device *device = argument;
    struct gl_context context = {
        .device = device, .caps = &device->caps, .options = device->context.options};
    for (struct gl_call *task; (task = await_task(device));) {
        exit_guard_enter();
        const bool ran = open_context(&context);
        if (ran) {
            task->result = task->function(&context, task->argument);
            /* GL shows one context's work to another only after this. */
            glFinish();
        }
        exit_guard_leave();

        pthread_mutex_lock(&device->lock);
        device->linkers.cannot_share |= !ran;
        device->linkers.task_count--;
        task->done = true;
        pthread_mutex_unlock(&device->lock);
        pthread_cond_broadcast(&device->progress);
    }
    gl_egl_close(&context.egl);
}

/* The GL thread is the better place while nobody waits for it: a linker costs a context, and some
 * GLs finish the compilation anew in each context that draws. */
static bool needs_linker(const struct gl_device *device)
{
    const struct gl_linkers *linkers = &device->linkers;
    if (!device->started || device->lost || linkers->cannot_share ||
        gl_threads_take_turns(&device->caps) || QUIRK(&device->caps, contexts_cannot_work_at_once))
        return false;
    return linkers->gl_thread_links ||
           (linkers->submitted_ns && !pthread_equal(linkers->submitter, pthread_self()) &&
            clock_now_ns() - linkers->submitted_ns < FRAMES_END_AFTER_NS);
}

static void run_on_a_linker(struct gl_device *device, struct gl_call *task)
{
    struct gl_linkers *linkers = &device->linkers;
    if (linkers->task_count >= linkers->thread_count &&
        linkers->thread_count < MIN((uint32_t)sysconf(_SC_NPROCESSORS_ONLN), MAX_LINKERS) &&
        !gl_thread_spawn(&linkers->threads[linkers->thread_count], "vkongl-link", run_linker,
                         device))
        linkers->thread_count++;
    if (!linkers->thread_count)
        return;
    linkers->task_count++;
    *linkers->tasks_end = &task->job;
    linkers->tasks_end = &task->job.next;
    pthread_cond_signal(&linkers->work);
    while (!task->done)
        gl_thread_await_progress(device, NULL);
}

VkResult gl_linkers_call(struct gl_device *device,
                         VkResult (*function)(struct gl_context *context, void *argument),
                         void *argument)
{
    struct gl_call task = {.function = function, .argument = argument, .result = NOT_RUN};
    pthread_mutex_lock(&device->lock);
    if (needs_linker(device))
        run_on_a_linker(device, &task);
    const bool has_run = task.result != NOT_RUN;
    device->linkers.gl_thread_links += !has_run;
    pthread_mutex_unlock(&device->lock);
    if (has_run)
        return task.result;

    const VkResult result = gl_device_call(device, function, argument);
    pthread_mutex_lock(&device->lock);
    device->linkers.gl_thread_links--;
    pthread_mutex_unlock(&device->lock);
    return result;
}

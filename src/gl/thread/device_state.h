/* What a device's GL thread shares with the program's threads, and how it takes turns with them. */
#pragma once

#include "gl/thread/context.h"
#include "gl/thread/linkers.h"

/* A function that a program's thread waits for. */
struct gl_call {
    struct gl_job job;
    VkResult (*function)(struct gl_context *context, void *argument);
    void *argument;
    VkResult result;
    bool done;
};

struct gl_device {
    struct gl_caps caps;
    struct handle_table handles;
    pthread_mutex_t program_lock;
    struct map programs;         /* of struct gl_program */
    pthread_mutex_t binary_lock; /* Mesa changes a program while it gives its binary */
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t work;     /* wakes the GL thread */
    pthread_cond_t progress; /* wakes the program's threads */
    struct gl_job *jobs, **jobs_end;
    uint32_t job_count;
    struct gl_submission *submissions, **submissions_end;
    struct gl_linkers linkers;
    bool started;                    /* GL's start-up is over, for better or worse */
    bool awaits_host;                /* replay is held up by an event */
    struct gl_submission *executing; /* being given to GL */
    bool asleep;                     /* so exit() need not wait for it */
    bool stopping;
    bool detached; /* nobody waits for the thread, so it frees the device itself */
    _Atomic uint64_t submitted;
    _Atomic uint64_t completed;
    atomic_bool lost;

    /* The GL thread's own. */
    struct gl_context context;
    struct gl_submission *running, **running_end; /* given to GL, oldest first */
};

void gl_thread_mark_as_ours(void);

/* These three are called with the lock held. The first lets go of it while it works, and returns
 * whether there was anything to do. */
bool gl_thread_run_jobs(struct gl_device *device);
void gl_thread_unlock_and_wake(struct gl_device *device);
/* Whoever wakes the thread does this for it, or the program could exit before it has stirred. */
void gl_thread_count_as_awake(struct gl_device *device);

/* With the lock held, for a program's thread. Returns false once the optional deadline is past. */
bool gl_thread_await_progress(struct gl_device *device, const struct timespec *deadline);

/* These go around GL calls: the first gives up the lock, and the second takes it again. */
void gl_thread_begin_calls(struct gl_device *device);
void gl_thread_end_calls(struct gl_device *device);

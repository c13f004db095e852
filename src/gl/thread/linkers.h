/* Threads that link programs beside the frames, in contexts that share the device's objects. */
#pragma once

#include "gl/thread/thread.h"

#define MAX_LINKERS 8

/* All under the device's lock. */
struct gl_linkers {
    pthread_cond_t work;
    struct gl_job *tasks, **tasks_end;
    pthread_t threads[MAX_LINKERS];
    uint32_t thread_count, task_count;
    bool cannot_share; /* GL refused a further context */
    bool stopping;

    uint32_t gl_thread_links; /* calls that were left to the GL thread, and have not returned */
    pthread_t submitter;      /* of the latest submission */
    uint64_t submitted_ns;
};

void gl_linkers_init(struct gl_linkers *linkers);
/* On the GL thread, while its context is still open. */
void gl_linkers_finish(struct gl_device *device);

/* With the device's lock held, on the thread that submits. */
void gl_linkers_note_submission(struct gl_linkers *linkers);

/* As gl_device_call(), but on a linker if the GL thread would hold another thread up. The function
 * may touch only programs, and the caps of the context that it is given. */
VkResult gl_linkers_call(struct gl_device *device,
                         VkResult (*function)(struct gl_context *context, void *argument),
                         void *argument);

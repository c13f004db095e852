/* Submissions, and what the host can see of their progress. */
#pragma once

#include "gl/thread/thread.h"
#include "util/array.h"

struct command;

/* Binary semaphores need nothing: there is one queue, and GL runs it in order. */
struct gl_timeline {
    _Atomic uint64_t value;  /* what the host sees */
    _Atomic uint64_t issued; /* what later GL commands can count on */
};

void gl_timeline_raise(_Atomic uint64_t *counter, uint64_t value);

struct gl_timeline_point {
    struct gl_timeline *timeline;
    uint64_t value;
};

struct gl_event {
    atomic_bool is_set;           /* what the host sees */
    atomic_bool is_set_by_device; /* what later commands can count on */
};

struct gl_submission {
    struct gl_submission *next;
    uint64_t serial;
    uint32_t wait_count;
    uint32_t stream_count;
    uint32_t signal_count;
    struct gl_timeline_point *waits;
    struct gl_timeline_point *signals;
    const struct command **streams;
    struct gl_job *job; /* optional: runs after the streams, in queue order, as a present must */

    /* The GL thread's own. */
    void *fence;
    uint64_t write_back;      /* of shadowed memory */
    struct array completions; /* of struct gl_completion */
};

/* The counts start at 0, and the arrays have room for the given numbers. */
struct gl_submission *gl_submission_create(uint32_t max_waits, uint32_t max_streams,
                                           uint32_t max_signals);

/* Takes the submission, and returns the serial that gl_queue_completed() reaches when it ends. */
uint64_t gl_queue_submit(struct gl_device *device, struct gl_submission *submission);
uint64_t gl_queue_completed(struct gl_device *device);
VkResult gl_queue_wait_idle(struct gl_device *device);

/* Waits until GL has been given every submission that does not wait for the host. */
VkResult gl_queue_wait_issued(struct gl_device *device);

/* On the GL thread, with the lock held, which it lets go of while it works. Returns whether there
 * was anything to do. */
bool gl_queue_advance(struct gl_device *device);

/* ---- On the GL thread, during replay ---- */

/* Something that the host may see only once GL has finished the work before it. */
struct gl_completion {
    void (*complete)(struct gl_context *context, const struct gl_completion *completion);
    void *object;
    uint64_t value;
};

void gl_queue_on_completion(struct gl_context *context, struct gl_completion completion);

/* Finishes and shows all work so far, then serves jobs until the host has set the event. */
void gl_queue_wait_for_host(struct gl_context *context, struct gl_event *event);

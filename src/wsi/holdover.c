#include "wsi/holdover.h"

#include "gl/replay/queue.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/spawn.h"
#include "util/clock.h"

/* A program that is back this soon after its last frame was ready is drawing one after another. */
#define LOOP_GAP_NS (NS_PER_SECOND / 40)
/* Any other gains little by going on, so its frame is given this long to make its own call. */
#define PATIENCE_NS (NS_PER_SECOND / 20)
/* With no present for this long, none is coming. */
#define IDLE_NS (NS_PER_SECOND / 10)
#define SHORTEST_RETRY_NS (NS_PER_SECOND / 200)

void holdover_init(struct holdover *holdover, struct presenter *presenter, bool is_forbidden)
{
    holdover->presenter = presenter;
    holdover->is_forbidden = is_forbidden;
    pthread_mutex_init(&holdover->lock, NULL);
    pthread_cond_init(&holdover->changed, NULL);
}

void holdover_finish(struct holdover *holdover)
{
    pthread_cond_destroy(&holdover->changed);
    pthread_mutex_destroy(&holdover->lock);
}

static const struct commit_steps *steps(const struct holdover *holdover)
{
    return holdover->presenter->output->window.system->commits;
}

static void show_held(struct holdover *holdover)
{
    presenter_show(holdover->presenter, holdover->held);
    holdover->held = NULL;
}

struct drawing {
    const struct holdover *holdover;
    uint64_t serial;
};

static bool is_drawn_or_unwanted(void *argument)
{
    const struct drawing *drawing = argument;
    return drawing->holdover->is_stopping ||
           gl_queue_completed(drawing->holdover->presenter->output->device) >= drawing->serial;
}

static VkResult await_drawing(const struct holdover *holdover, uint64_t serial, uint64_t timeout_ns)
{
    return gl_device_wait(holdover->presenter->output->device, is_drawn_or_unwanted,
                          &(struct drawing){holdover, serial}, timeout_ns);
}

/* The pixels are copied as soon as they are there, which leaves the next call only the commit. */
static void stage_held(struct holdover *holdover)
{
    struct presenter *presenter = holdover->presenter;
    const struct showing showing = holdover->held->showing;
    exit_guard_enter();
    pthread_mutex_unlock(&holdover->lock);
    await_drawing(holdover, showing.serial, UINT64_MAX);
    pthread_mutex_lock(&holdover->lock);
    if (holdover->held && holdover->held->showing.serial == showing.serial) {
        if (presenter->status == VK_SUCCESS)
            presenter_note_status(presenter, steps(holdover)->stage(presenter->output, &showing));
        holdover->staged_serial = showing.serial;
        holdover->ready_ns = clock_now_ns();
        holdover->due_ns = holdover->ready_ns + IDLE_NS;
    }
    exit_guard_leave();
}

static void show_held_when_due(struct holdover *holdover)
{
    struct presenter *presenter = holdover->presenter;
    const uint64_t now_ns = clock_now_ns();
    if (now_ns < holdover->due_ns) {
        const struct timespec due = clock_timespec(holdover->due_ns);
        pthread_cond_clockwait(&holdover->changed, &holdover->lock, CLOCK_MONOTONIC, &due);
    } else if (presenter->status != VK_SUCCESS || steps(holdover)->is_visible(presenter->output)) {
        show_held(holdover);
    } else {
        const uint64_t overdue_ns = now_ns - holdover->ready_ns - IDLE_NS;
        holdover->due_ns = now_ns + SHORTEST_RETRY_NS + MIN(overdue_ns / 4, NS_PER_SECOND);
    }
}

static void run_thread(void *argument)
{
    struct holdover *holdover = argument;
    pthread_mutex_lock(&holdover->lock);
    while (!holdover->is_stopping) {
        if (!holdover->held)
            pthread_cond_wait(&holdover->changed, &holdover->lock);
        else if (holdover->staged_serial != holdover->held->showing.serial)
            stage_held(holdover);
        else
            show_held_when_due(holdover);
    }
    pthread_mutex_unlock(&holdover->lock);
}

void holdover_catch_up(struct holdover *holdover)
{
    pthread_mutex_lock(&holdover->lock);
    const struct present *held = holdover->held;
    holdover->is_looping = (held && held->showing.serial != holdover->staged_serial) ||
                           clock_now_ns() - holdover->ready_ns < LOOP_GAP_NS;
    holdover->has_committed = held;
    if (held)
        show_held(holdover);
    pthread_mutex_unlock(&holdover->lock);
}

static bool should_hold(struct holdover *holdover, const struct present *present)
{
    struct output *output = holdover->presenter->output;
    /* The first frame has no other of its size to stand in for it. */
    if (holdover->is_forbidden || !holdover->ready_ns || output->use != FRAME_TO_HOST ||
        holdover->presenter->status != VK_SUCCESS)
        return false;
    if (!holdover->has_committed)
        steps(holdover)->await_turn(output);
    /* A program that numbers its presents may wait for this one before it makes the next. */
    const uint64_t timeout_ns = holdover->is_looping && !present->id ? 0 : PATIENCE_NS;
    if (await_drawing(holdover, present->showing.serial, timeout_ns) != VK_TIMEOUT)
        return false;
    if (!holdover->has_thread)
        holdover->has_thread =
            !gl_thread_spawn(&holdover->thread, "vkongl-present", run_thread, holdover);
    return holdover->has_thread;
}

void holdover_add(struct holdover *holdover, struct present *present)
{
    struct presenter *presenter = holdover->presenter;
    pthread_mutex_lock(&holdover->lock);
    present->is_pending = true;
    if (should_hold(holdover, present)) {
        if (!holdover->has_committed)
            presenter_note_status(presenter, steps(holdover)->repeat(presenter->output));
        holdover->held = present;
        pthread_cond_signal(&holdover->changed);
    } else {
        presenter_show(presenter, present);
        holdover->ready_ns = clock_now_ns();
    }
    pthread_mutex_unlock(&holdover->lock);
}

void holdover_stop(struct holdover *holdover)
{
    if (!holdover->has_thread)
        return;
    presenter_note_status(holdover->presenter, VK_ERROR_OUT_OF_DATE_KHR);
    pthread_mutex_lock(&holdover->lock);
    holdover->is_stopping = true;
    pthread_cond_signal(&holdover->changed);
    pthread_mutex_unlock(&holdover->lock);
    gl_device_notify(holdover->presenter->output->device);
    pthread_join(holdover->thread, NULL);
    holdover->has_thread = false;
    if (holdover->held)
        show_held(holdover); /* which now only waits for its job */
}

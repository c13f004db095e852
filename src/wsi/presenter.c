#include "wsi/presenter.h"

#include <string.h>

#include "gl/replay/queue.h"
#include "gl/thread/exit_guard.h"
#include "gl/thread/spawn.h"
#include "util/log.h"

VkRect2D rectangle_union(VkRect2D a, VkRect2D b)
{
    const VkOffset2D start = {MIN(a.offset.x, b.offset.x), MIN(a.offset.y, b.offset.y)};
    const uint32_t right = MAX(a.offset.x + a.extent.width, b.offset.x + b.extent.width);
    const uint32_t bottom = MAX(a.offset.y + a.extent.height, b.offset.y + b.extent.height);
    return (VkRect2D){start, {right - start.x, bottom - start.y}};
}

VkResult presenter_note_status(struct presenter *presenter, VkResult result)
{
    VkResult first = VK_SUCCESS;
    return atomic_compare_exchange_strong(&presenter->status, &first, result) ? result : first;
}

static bool is_replaced(const struct presenter *presenter, const struct present *present)
{
    const struct present *next = present->next;
    return next && present->showing.mode == VK_PRESENT_MODE_MAILBOX_KHR &&
           next->showing.mode == VK_PRESENT_MODE_MAILBOX_KHR &&
           gl_queue_completed(presenter->output->device) >= next->showing.serial;
}

static void drop_replaced(struct presenter *presenter)
{
    for (struct present **link = &presenter->waiting; *link;) {
        struct present *present = *link, *next = present->next;
        if (!is_replaced(presenter, present)) {
            link = &present->next;
            continue;
        }
        next->id = MAX(next->id, present->id);
        next->showing.damage = rectangle_union(next->showing.damage, present->showing.damage);
        *link = next;
        present->is_pending = false;
        exit_guard_leave();
    }
}

void presenter_drop_replaced(struct presenter *presenter)
{
    pthread_mutex_lock(&presenter->lock);
    drop_replaced(presenter);
    pthread_mutex_unlock(&presenter->lock);
}

static bool is_prepared(void *argument)
{
    const struct present *present = argument;
    return present->is_prepared;
}

void presenter_show(struct presenter *presenter, struct present *present)
{
    struct output *output = presenter->output;
    VkResult result = gl_device_wait(output->device, is_prepared, present, UINT64_MAX);
    if (result == VK_SUCCESS)
        result = presenter->status;
    if (result == VK_SUCCESS)
        result = output->window.system->show(output, &present->showing);
    if (presenter_note_status(presenter, result) == VK_SUCCESS)
        gl_timeline_raise(&presenter->shown_id, present->id);
    present->is_pending = false;
    gl_device_notify(output->device);
}

/* Returns NULL once it is stopped and has no more. */
static struct present *take_next(struct presenter *presenter)
{
    struct output *output = presenter->output;
    pthread_mutex_lock(&presenter->lock);
    while (!presenter->waiting && !presenter->is_stopping)
        pthread_cond_wait(&presenter->changed, &presenter->lock);

    /* The newest frame is chosen as late as can be. */
    if (presenter->waiting && presenter->waiting->showing.mode == VK_PRESENT_MODE_MAILBOX_KHR &&
        output->window.system->await_mailbox_turn) {
        pthread_mutex_unlock(&presenter->lock);
        output->window.system->await_mailbox_turn(output);
        pthread_mutex_lock(&presenter->lock);
    }
    drop_replaced(presenter);
    struct present *present = presenter->waiting;
    presenter->waiting = present ? present->next : NULL;
    pthread_mutex_unlock(&presenter->lock);
    return present;
}

static void run_thread(void *argument)
{
    for (struct present *present; (present = take_next(argument));) {
        presenter_show(argument, present);
        exit_guard_leave();
    }
}

void presenter_init(struct presenter *presenter)
{
    pthread_mutex_init(&presenter->lock, NULL);
    pthread_cond_init(&presenter->changed, NULL);
}

VkResult presenter_start(struct presenter *presenter, struct output *output)
{
    presenter->output = output;
    if (output->window.system->commits)
        return VK_SUCCESS;
    int error = gl_thread_spawn(&presenter->thread, "vkongl-present", run_thread, presenter);
    presenter->has_thread = !error;
    return error ? FAIL(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot start a thread for presenting: %s",
                        strerror(error))
                 : VK_SUCCESS;
}

void presenter_stop(struct presenter *presenter)
{
    if (!presenter->has_thread)
        return;
    pthread_mutex_lock(&presenter->lock);
    presenter->is_stopping = true;
    pthread_cond_signal(&presenter->changed);
    pthread_mutex_unlock(&presenter->lock);
    pthread_join(presenter->thread, NULL);
    presenter->has_thread = false;
}

void presenter_finish(struct presenter *presenter)
{
    pthread_cond_destroy(&presenter->changed);
    pthread_mutex_destroy(&presenter->lock);
}

void presenter_add(struct presenter *presenter, struct present *present)
{
    /* Showing it calls GL, which exit() must not have torn down by then. */
    exit_guard_enter();
    present->next = NULL;
    present->is_pending = true;
    pthread_mutex_lock(&presenter->lock);
    struct present **end = &presenter->waiting;
    while (*end)
        end = &(*end)->next;
    *end = present;
    pthread_cond_signal(&presenter->changed);
    pthread_mutex_unlock(&presenter->lock);
}

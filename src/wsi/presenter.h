/* The presents of one swapchain, from vkQueuePresentKHR to the window.
 *
 * A job in the queue's order prepares each frame, and waits for nothing. The presenter's thread
 * then paces and shows the frames one by one. It tells of each through gl_device_notify(). */
#pragma once

#include <pthread.h>

#include "wsi/surface.h"

struct present {
    struct present *next;
    struct showing showing;
    uint64_t id;
    atomic_bool is_prepared;
    atomic_bool is_pending; /* the presenter has it */
};

struct presenter {
    struct output *output;
    _Atomic VkResult status; /* the first error, which every later call repeats */
    _Atomic uint64_t shown_id;

    bool has_thread;
    pthread_t thread;
    pthread_mutex_t lock; /* may be taken under the device's */
    pthread_cond_t changed;
    struct present *waiting; /* oldest first */
    bool is_stopping;
};

void presenter_init(struct presenter *presenter);
VkResult presenter_start(struct presenter *presenter, struct output *output);

/* Shows what is waiting first. It may be called again, and without a start. */
void presenter_stop(struct presenter *presenter);
void presenter_finish(struct presenter *presenter);

/* The first leaves it to the thread. The second is for a window system that has none. */
void presenter_add(struct presenter *presenter, struct present *present);
void presenter_show(struct presenter *presenter, struct present *present);

/* Gives back each mailbox frame whose successor is drawn. */
void presenter_drop_replaced(struct presenter *presenter);

/* Keeps the first error, and returns it. */
VkResult presenter_note_status(struct presenter *presenter, VkResult result);

VkRect2D rectangle_union(VkRect2D a, VkRect2D b);

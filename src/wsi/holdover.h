/* Presenting where the commit has to be made inside the program's call, as on Wayland.
 *
 * A frame that is read back cannot be committed before it is drawn. Rather than wait for it, the
 * call commits the frame before it, and holds this one over to the next call. Only if none comes
 * does a thread commit it, late enough that the program has had time to replace the swapchain. */
#pragma once

#include "wsi/presenter.h"

struct holdover {
    struct presenter *presenter;
    bool is_forbidden;
    bool has_thread;
    pthread_t thread;
    atomic_bool is_stopping;

    pthread_mutex_t lock; /* whoever has it may use the output */
    pthread_cond_t changed;
    struct present *held;
    uint64_t staged_serial;
    uint64_t ready_ns; /* when the last frame was staged, or 0 before the first */
    uint64_t due_ns;   /* when the thread next tries to commit it */

    bool is_looping, has_committed; /* of the call in progress */
};

void holdover_init(struct holdover *holdover, struct presenter *presenter, bool is_forbidden);
void holdover_finish(struct holdover *holdover);

/* These two are one present. The first comes before its job is queued. */
void holdover_catch_up(struct holdover *holdover);
void holdover_add(struct holdover *holdover, struct present *present);

/* A held frame is dropped: the program may have agreed to another size. It may be called again. */
void holdover_stop(struct holdover *holdover);

#include "gl/thread/spawn.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>

#include "gl/thread/device_state.h"

/* GL's shader compiler recurses deeply, and some C libraries give threads little stack. */
#define STACK_BYTES ((size_t)16 << 20)

struct start {
    const char *name;
    void (*run)(void *argument);
    void *argument;
};

static void *begin(void *allocated)
{
    const struct start start = *(struct start *)allocated;
    free(allocated);
    gl_thread_mark_as_ours();
    pthread_setname_np(pthread_self(), start.name);
    start.run(start.argument);
    return NULL;
}

int gl_thread_spawn(pthread_t *thread, const char *name, void (*run)(void *argument),
                    void *argument)
{
    struct start *start = malloc(sizeof(*start));
    if (!start)
        return ENOMEM;
    *start = (struct start){name, run, argument};

    /* The threads that GL starts from this one inherit the mask. */
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGSYS, SIGTRAP};
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (size_t i = 0; i < ARRAY_SIZE(faults); i++)
        sigdelset(&blocked, faults[i]);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int error = pthread_create(thread, &attributes, begin, start);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (error)
        free(start);
    return error;
}

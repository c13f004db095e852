/* Starting a thread that calls GL. */
#pragma once

#include <pthread.h>

/* The thread has a deep stack, takes none of the program's signals, and counts as ours for
 * gl_is_our_own_call(). The name has at most 15 characters. Returns 0 or an errno value. */
int gl_thread_spawn(pthread_t *thread, const char *name, void (*run)(void *argument),
                    void *argument);

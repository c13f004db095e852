#include "gl/thread/exit_guard.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "gl/thread/thread.h"
#include "util/clock.h"

#define PATIENCE_NS (5 * NS_PER_SECOND)

/* glibc's hook behind C++ thread_local destructors. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
extern int __cxa_thread_atexit_impl(void (*function)(void *), void *argument, void *library)
    __attribute__((weak));
extern void *__dso_handle;
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static atomic_int busy_threads;
static atomic_int instances;

static void wait_for_threads(void)
{
    uint64_t deadline_ns = clock_deadline_ns(PATIENCE_NS);
    while (busy_threads > 0 && clock_now_ns() < deadline_ns)
        usleep(500);
}

static void wait_at_thread_exit(void *unused)
{
    wait_for_threads();
}

static void wait_before_fork(void)
{
    if (!instances && !gl_is_our_own_call())
        wait_for_threads();
}

/* A child has the count, but not the threads. */
static void forget_threads(void)
{
    busy_threads = 0;
}

static void guard_forks(void)
{
    pthread_atfork(wait_before_fork, NULL, forget_threads);
}

/* GL registers exit handlers as it goes, and later ones run first, so atexit() alone is too late.
 * The main thread's own destructors run before all of them. */
void exit_guard_arm(void)
{
    static atomic_flag armed_on_main = ATOMIC_FLAG_INIT;
    static atomic_flag armed_elsewhere = ATOMIC_FLAG_INIT;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, guard_forks);
    if (gettid() == getpid() && __cxa_thread_atexit_impl) {
        if (!atomic_flag_test_and_set(&armed_on_main))
            __cxa_thread_atexit_impl(wait_at_thread_exit, NULL, (void *)&__dso_handle);
    } else if (!atomic_flag_test_and_set(&armed_elsewhere)) {
        atexit(wait_for_threads);
    }
}

void exit_guard_enter(void)
{
    busy_threads++;
}

void exit_guard_leave(void)
{
    busy_threads--;
}

void exit_guard_add_instance(void)
{
    instances++;
}

void exit_guard_remove_instance(void)
{
    instances--;
}

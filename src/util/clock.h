/* Monotonic time, in nanoseconds. */
#pragma once

#include <stdint.h>
#include <time.h>

#define NS_PER_SECOND UINT64_C(1000000000)

static inline uint64_t clock_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_SECOND + (uint64_t)now.tv_nsec;
}

/* Saturates at a time that a 32-bit time_t still holds. */
static inline uint64_t clock_deadline_ns(uint64_t timeout_ns)
{
    const uint64_t latest_ns = INT32_MAX * NS_PER_SECOND;
    uint64_t now_ns = clock_now_ns();
    return timeout_ns < latest_ns - now_ns ? now_ns + timeout_ns : latest_ns;
}

static inline struct timespec clock_timespec(uint64_t ns)
{
    return (struct timespec){(time_t)(ns / NS_PER_SECOND), (long)(ns % NS_PER_SECOND)};
}

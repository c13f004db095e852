/* The cases that make pipelines. */
#pragma once

#include "util/clock.h"
#include "vulkan_scene.h"

extern struct scene scene;

static inline double each_since(uint64_t start_ns, uint32_t count)
{
    return (double)(clock_now_ns() - start_ns) / count;
}

/* Nanoseconds a pipeline: from a saved cache, and cold. */
struct figures cached_pipelines(uint32_t unused, uint32_t count);
/* While another thread makes large pipelines: the percentage of the time that is spent in frames
 * which are more than 5 ms late, and the nanoseconds a pipeline. */
struct figures frames_beside_a_loader(uint32_t unused, uint32_t count);
/* Nanoseconds a large pipeline that another thread made: for its first draw, and to make it. */
struct figures first_draws(uint32_t unused, uint32_t count);
/* Nanoseconds a large pipeline: when two threads share them, and when one makes them all. */
struct figures parallel_loaders(uint32_t unused, uint32_t count);

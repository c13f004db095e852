/* One-line messages, to stderr and to the program's debug messengers. */
#pragma once

#include <vulkan/vulkan_core.h>

#include "util/macros.h"

enum log_level {
    LOG_INFO,
    LOG_PERFORMANCE, /* only for the messengers, since nothing is wrong */
    LOG_WARNING,
    LOG_ERROR,
};

/* Receives every message while it is registered. It may be called on any thread. */
struct log_listener {
    struct log_listener *next;
    const void *owner;
    void (*receive)(struct log_listener *listener, enum log_level level, const char *line);
};

void log_add_listener(struct log_listener *listener);

/* Takes one listener, or an owner for all of its own. */
void log_remove_listeners(const void *listener_or_owner);

void log_message(enum log_level level, const char *format, ...) PRINTF_LIKE(2);

/* Names the cause of a failure, and yields the result to return. */
#define FAIL(result, ...) (log_message(LOG_ERROR, __VA_ARGS__), (result))
#define OUT_OF_HOST_MEMORY() FAIL(VK_ERROR_OUT_OF_HOST_MEMORY, "%s: out of host memory", __func__)

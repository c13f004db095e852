/* A device's GL thread from start to end. It starts and finishes every floor, and runs the loop. */
#pragma once

#include "gl/thread/thread.h"

/* Returns without waiting for GL to start: a GL that runs on Vulkan needs the loader's lock. */
VkResult gl_device_create(const struct gl_caps *caps, const struct gl_device_options *options,
                          struct gl_device **device);
void gl_device_destroy(struct gl_device *device);

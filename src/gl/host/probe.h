/* What passes between the driver and vkongl-probe.
 *
 * GL is probed in another process because starting a GL that runs on Vulkan inside a loader call
 * deadlocks, and because a GL driver that crashes then takes only the probe with it. */
#pragma once

#include "gl/host/caps.h"

#define PROBE_PROGRAM "vkongl-probe"
#define PROBE_X11_ARGUMENT "x11"

/* The probe writes its answer to this descriptor, since GL drivers print to the standard ones. */
#define PROBE_ANSWER_FD 3

/* Set in the probe's environment, where the driver declines to load. */
#define PROBE_GUARD_VARIABLE "VKONGL_IN_PROBE"

struct probe_answer {
    uint32_t size_bytes; /* of this structure, to catch a probe from another build */
    char failure[160];   /* empty if the caps are good */
    struct gl_caps caps;
};

/* Asks the helper process, or its cached answer. Logs one line and fails if GL is unusable. */
bool gl_caps_probe(struct gl_caps *caps, enum gl_platform wanted);

/* The probe lies beside the driver's library. A program that is not that library says where. */
void gl_caps_set_library(const char *path);

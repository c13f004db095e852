/* What passes between the driver and vkongl-probe.
 *
 * GL is probed in another process because starting a GL that runs on Vulkan inside a loader call
 * deadlocks, and because a GL driver that crashes then takes only the probe with it. */
#pragma once

#include "gl/host/caps.h"

#define PROBE_PROGRAM "vkongl-probe"

/* Its argument is a number: the gl_platform bits, and this one to have it name every GPU. */
#define PROBE_LIST_GPUS 0x100

/* Chooses a GPU by its number, or by a part of its GL renderer's name. The probe reads it. */
#define GPU_VARIABLE "VKONGL_GPU"

/* The probe writes its answer to this descriptor, since GL drivers print to the standard ones. */
#define PROBE_ANSWER_FD 3

/* Set in the probe's environment, where the driver declines to load. */
#define PROBE_GUARD_VARIABLE "VKONGL_IN_PROBE"

struct gpu_names {
    int32_t count;
    char renderers[MAX_GPUS][96]; /* empty for one with no usable GL */
};

struct probe_answer {
    uint32_t size_bytes; /* of this structure, to catch a probe from another build */
    char failure[160];   /* empty if the caps are good */
    bool is_provisional; /* a later probe may do better, so it is not to be kept */
    bool ignored_gpu;    /* GPU_VARIABLE names none */
    struct gpu_names gpus;
    struct gl_caps caps;
};

/* Asks the helper process, or its cached answer. Logs one line and fails if GL is unusable. */
bool gl_caps_probe(struct gl_caps *caps, enum gl_platform wanted);

/* This wakes every GPU, so it is only for the user who asks. */
struct gpu_names gl_caps_list_gpus(void);

/* The probe lies beside the driver's library. A program that is not that library says where. */
void gl_caps_set_library(const char *path);

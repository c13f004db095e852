/* EGL's list of devices. A GPU is known by its place in it. */
#pragma once

#include <epoxy/egl.h>

#include "gl/host/platform.h"

struct gl_gpus {
    int32_t count;
    EGLDeviceEXT devices[MAX_GPUS];
};

bool gl_has_client_extension(const char *name);

struct gl_gpus gl_gpus_list(void);
bool gl_gpu_is_software(const struct gl_gpus *gpus, int32_t gpu);
bool gl_gpu_has_kernel_driver(const struct gl_gpus *gpus, int32_t gpu);

/* These two return ANY_GPU where they find none. */
int32_t gl_gpu_of_display(const struct gl_gpus *gpus, EGLDisplay display);
int32_t gl_gpu_of_dri_prime(const struct gl_gpus *gpus);

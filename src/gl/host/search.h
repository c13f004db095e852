/* Choosing among EGL's platforms and GPUs. libglvnd lists the platforms of all its vendors
 * together, so only a context tells which GL lies behind one. */
#pragma once

#include "gl/host/egl.h"

struct gl_search {
    enum gl_platform systems; /* whose platforms come first */
    int32_t gpu;              /* the only one that will do, or ANY_GPU */
    const char *renderer;     /* the only GL that will do, or NULL */

    struct gl_origin found;
    bool missed_server; /* one that is named did not serve, and may later */
};

/* Opens the first hardware GL, or else the first in software. Returns NULL, or why there is none.
 */
const char *gl_search_open(struct gl_search *search, struct gl_egl *egl,
                           const struct gl_egl_request *request);

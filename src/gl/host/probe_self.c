#include "gl/host/probe_self.h"
#include "gl/host/egl.h"

#include <stdio.h>

void probe_this_process(enum gl_platform wanted, struct probe_answer *answer)
{
    struct gl_egl egl;
    const char *cause = gl_egl_open(&egl, &(struct gl_egl_request){.platform = wanted});
    if (cause) {
        snprintf(answer->failure, sizeof(answer->failure), "%s", cause);
        return;
    }
    answer->caps.platform = egl.x11 ? PLATFORM_X11 : PLATFORM_HEADLESS;
    const char *missing = gl_caps_read(&answer->caps);
    if (missing)
        snprintf(answer->failure, sizeof(answer->failure), "the GL driver lacks %s", missing);
}

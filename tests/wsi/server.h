/* Display servers of one test's own, so that no other window covers its windows. */
#pragma once

#include <sys/types.h>

/* Each ends with the test at the latest. */
struct xvfb_options {
    int depth;           /* 24 */
    const char *without; /* an extension; GLX */
    const char *display; /* any that is free */
};

pid_t start_xvfb_with(struct xvfb_options options, const char **display);
pid_t start_xvfb(const char **display);
pid_t start_weston(const char **socket_path);
void stop_server(pid_t server);

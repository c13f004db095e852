/* Display servers of one test's own, so that no other window covers its windows. */
#pragma once

#include <sys/types.h>

/* Each ends with the test at the latest. */
pid_t start_xvfb(const char **display);
pid_t start_weston(const char **socket_path);
void stop_server(pid_t server);

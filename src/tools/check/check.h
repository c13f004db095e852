/* vkongl-run --check: tests the driver on the user's own GL. */
#pragma once

#include <stdbool.h>

/* Prints its progress and a report. Returns whether every case that applies has passed. */
bool check_run(const char *manifest);

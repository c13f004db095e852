/* The probe's own work. */
#pragma once

#include "gl/host/probe.h"

void probe_this_process(enum gl_platform wanted, struct probe_answer *answer);

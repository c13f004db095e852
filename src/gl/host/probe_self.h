/* The probe's own work. */
#pragma once

#include "gl/host/probe.h"

/* Writes the answer, and ends the process. */
_Noreturn void probe_this_process(uint32_t task);

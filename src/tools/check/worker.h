/* Running cases in other processes, so that a crash or a hang takes only one case with it. */
#pragma once

#include "tools/check/case.h"
#include "vk/physical_device.h"

/* What a worker finds before its first case. It lies in memory that the processes share. */
struct finding {
    struct settings settings;
    struct physical_device physical;
    bool has_device;
};

struct round {
    const char *manifest;
    const char *quirks; /* comes after the user's VKONGL_QUIRKS */
    uint64_t deadline_ns;
    uint64_t patience_ns; /* a case that takes longer has hung */
    bool chosen[MAX_CASES];
    struct finding *finding;                                         /* optional */
    void (*progress)(uint32_t index, const struct outcome *outcome); /* optional */

    struct outcome start_up; /* of the last worker */
    struct outcome outcomes[MAX_CASES];
};

/* Runs the chosen cases in order. It stops at the deadline, or if a worker cannot start. */
void round_run(struct round *round);

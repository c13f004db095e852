/* Looking for the quirks that make failed cases pass. */
#pragma once

#include "tools/check/worker.h"

#define CURE_BYTES 1024

enum cure_state {
    FINE,
    UNCURED,
    UNSTEADY, /* it passed when it was tried again with no change */
    CURED,
};

struct cure {
    char quirks[CURE_BYTES]; /* a value for VKONGL_QUIRKS, with what the user had set; or empty */
    enum cure_state states[MAX_CASES];
    bool is_complete; /* there was time for every quirk */
};

/* Turns over, one at a time, each quirk that bears on a failure of that round. */
void cure_find(const struct round *failed, struct cure *cure);

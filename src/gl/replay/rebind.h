/* The short way from a plain set to GL. The next descriptor for a slot is mostly the same as the
 * last, or has another offset or a view of the same kind. So only what differs is looked up. */
#pragma once

#include "gl/replay/replay_state.h"

/* The sets that it cannot serve stay dirty. Returns whether it has called GL. */
bool replay_rebind_sets(struct gl_replay *replay, const struct bind_point *point);

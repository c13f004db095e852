/* Fills the hidden set through which a program reaches memory by address. */
#pragma once

#include "gl/replay/replay_state.h"

/* Comes before the descriptors are resolved. It may borrow the context. */
void replay_place_windows(struct gl_replay *replay, const struct gl_pipeline *pipeline);
/* Comes before a barrier, which has to cover what this writes back. */
void replay_settle_windows(struct gl_replay *replay);
void replay_finish_windows(struct gl_replay *replay);

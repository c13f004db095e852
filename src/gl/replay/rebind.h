/* The short way from descriptors and push constants to GL, for the pipelines that most draws have:
 * each slot is a block or a texture unit, and holds one descriptor as it is. */
#pragma once

#include "gl/replay/replay_state.h"

#define DIRTY_REBINDABLE (DIRTY_ALL_SETS | DIRTY_WORDS << WORDS_PUSH)

/* For the active pipeline. It adds binds to the batch, and changes none of GL's state. What
 * it cannot serve, such as a null descriptor or a view's first use, stays dirty. */
void replay_rebind(struct gl_replay *replay);

/* virglrenderer gives one attachment's blend factors to all, and keeps them while blending is off.
 * Factors of the second source then make every draw to several attachments an error. */
#pragma once

#include "gl/replay/replay_state.h"

/* Between renderings: replaces such factors, by a draw that blends without them. */
void replay_forget_second_source(struct gl_replay *replay);

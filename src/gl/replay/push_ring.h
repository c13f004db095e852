/* Push constants are written one after another into mapped buffers, and a draw binds its range. */
#pragma once

#include "gl/replay/replay_state.h"

/* Gives the active pipeline's push block its slot. */
void replay_bind_pushes(struct gl_replay *replay, const struct shader_interface *interface);

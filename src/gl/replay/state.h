/* Fixed-function state: only a group whose bytes have changed is given to GL again. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_bind_pipeline(struct gl_replay *replay, const struct cmd_bind_pipeline *command);
void replay_set_state(struct gl_replay *replay, const struct cmd_set_state *command);
void replay_emit_state(struct gl_replay *replay, uint32_t groups);

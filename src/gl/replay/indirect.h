/* Indirect draws: as they are, through a patched copy, or read back and drawn one by one. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_draw_indirect(struct gl_replay *replay, const struct cmd_draw_indirect *command);

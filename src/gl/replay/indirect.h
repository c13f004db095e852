/* Indirect draws: as they are, through a patched copy, or as direct draws from the mapping. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_draw_indirect(struct gl_replay *replay, const struct cmd_draw_indirect *command);

/* replay_flush_batch() calls this for a batch of indirect commands. */
void replay_flush_indirect_batch(struct gl_replay *replay);

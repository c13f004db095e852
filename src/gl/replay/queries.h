/* The commands that count, and copy what was counted. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_query(struct gl_replay *replay, const struct cmd_query *command);
void replay_copy_queries(struct gl_replay *replay, const struct cmd_copy_queries *command);

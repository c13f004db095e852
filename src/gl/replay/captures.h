/* The commands of transform feedback. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_bind_capture_buffer(struct gl_replay *replay, const struct cmd_bind_buffer *command);
void replay_begin_capture(struct gl_replay *replay, const struct cmd_capture *command);
void replay_end_capture(struct gl_replay *replay, const struct cmd_capture *command);
void replay_draw_byte_count(struct gl_replay *replay, const struct cmd_draw_byte_count *command);

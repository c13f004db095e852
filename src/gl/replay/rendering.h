/* Dynamic rendering on one framebuffer object: attaching, clearing and resolving. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_begin_rendering(struct gl_replay *replay, const struct cmd_begin_rendering *command);

/* Returns the command to go on after, which is the beginning again while views are left. */
const struct command *replay_end_rendering(struct gl_replay *replay, const struct command *end);
void replay_clear_attachment(struct gl_replay *replay, const struct cmd_clear_attachment *command);
void replay_acquire_attachments(struct gl_replay *replay);
void replay_detach_all(struct gl_replay *replay);

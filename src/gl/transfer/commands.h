/* Replay of the transfer commands. */
#pragma once

#include "gl/thread/context.h"
#include "stream/stream.h"

void gl_transfer_replay(struct gl_context *context, const struct command *command);

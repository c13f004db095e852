/* The walk over a submission's commands. */
#pragma once

#include "gl/thread/context.h"
#include "stream/stream.h"

VkResult gl_replay_init(struct gl_context *context);
void gl_replay_finish(struct gl_context *context);

/* These go around a submission's streams. After the end, a fence shows the host all writes. */
void gl_replay_begin(struct gl_context *context);
void gl_replay_stream(struct gl_context *context, const struct command *first);
void gl_replay_end(struct gl_context *context);

/* Vulkan's barriers in GL's terms. GL orders everything but shader stores by itself. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_barrier(struct gl_replay *replay, VkAccessFlags2 later_access);
void replay_before_shader_writes(struct gl_replay *replay);
void replay_next_epoch(struct gl_replay *replay);

/* GL lets a shader read what was drawn to a texture that is still attached only across this. */
void replay_order_feedback(struct gl_replay *replay);

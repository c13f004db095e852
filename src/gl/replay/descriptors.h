/* From descriptors to GL names: the walk over a pipeline's binding map. */
#pragma once

#include "gl/replay/replay_state.h"
#include "gl/resource/bindless.h"

/* Points the slots and params of the active pipeline at what the dirty sets hold. */
void replay_resolve_descriptors(struct gl_replay *replay);

/* Declares the use of a view's memory, or acquires it. Returns whether it needs that each time. */
bool replay_acquire_view(struct gl_replay *replay, uint64_t handle, bool write);
struct resolved_image replay_resolve_view(struct gl_replay *replay, const struct shader_slot *slot,
                                          uint64_t handle, struct gl_sampler *sampler);

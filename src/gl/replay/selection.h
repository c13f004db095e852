/* Slots whose element of an array is worked out before each draw. */
#pragma once

#include "gl/replay/replay_state.h"

/* The inline blocks have to be in the params by now. */
void replay_run_selectors(struct gl_replay *replay, const struct shader_program *shader);

/* The binding, moved to the elements that its selectors pick. One out of range finds nothing. */
struct gl_binding replay_selected(const struct gl_replay *replay, const struct gl_binding *binding);

/* Taking turns with a GL whose contexts cannot be used at once. Elsewhere these do nothing. */
#pragma once

#include "gl/host/caps.h"

bool gl_threads_take_turns(const struct gl_caps *caps);
void gl_thread_take_turn(const struct gl_caps *caps);
void gl_thread_end_turn(const struct gl_caps *caps);

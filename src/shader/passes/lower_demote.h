/* GLSL's `discard` may end an invocation whose neighbours still need it for derivatives. So a
 * demoted invocation runs on under a flag, with no stores, until no derivative can follow. */
#pragma once

#include "shader/passes/translation.h"

/* Runs after every pass that makes a store. */
void lower_demote(struct stage *s);

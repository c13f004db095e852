/* Holding the driver to a hardware profile: going past it is reported as a GL error would be. */
#pragma once

#include "gl/replay/slots.h"

void gl_profile_check_program(const struct gl_context *context, GLuint program);

/* Checks the slots that are about to be bound. */
void gl_profile_check_slots(const struct gl_context *context, const struct gl_slots *slots);

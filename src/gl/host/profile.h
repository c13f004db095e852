/* Holding the driver to a kind of hardware. Going past it is reported as a GL error would be. */
#pragma once

#include "gl/host/caps.h"

/* Lowers the caps to those of a kind of hardware. */
void gl_caps_impose_profile(struct gl_caps *caps, enum gl_profile profile);

void gl_profile_check(const struct gl_caps *caps, bool holds, const char *what);
void gl_profile_check_program(const struct gl_caps *caps, uint32_t program);

/* Tells GL's linker what a translated program captures. */
#pragma once

#include "shader/contract/stage.h"

/* Before the link. False if memory ran out. */
bool gl_name_captured_varyings(uint32_t program, const char *const glsl[STAGE_COUNT]);

/* Rewrites instructions that GLSL lacks, or that later passes should not have to know. */
#pragma once

#include "shader/passes/translation.h"

void lower_instructions(struct stage *s);

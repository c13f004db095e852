/* Transform feedback. Each captured word is copied to a varying that only the capture reads, so its
 * type, its place and the epilogue's changes to the position do not matter to GL. */
#pragma once

#include "shader/passes/translation.h"

/* Runs before lower_interface(), since it reads the outputs as the program declares them. */
void capture_outputs(struct stage *s);

/* Moves the push constants from the default uniform block into a block of their own, where one is
 * spare. Binding a range costs GL less than new uniforms do. It works on the finished program. */
#pragma once

#include "shader/passes/translation.h"

void move_pushes_to_a_block(const struct translation *t, struct shader_program *program);

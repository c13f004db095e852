/* SPIR-V in; GLSL and a binding map out. Translation is a pure function and needs no GL. */
#pragma once

#include "shader/contract/program.h"
#include "shader/contract/request.h"

/* Safe on any thread and on any input. A failure logs one line with the stage, the entry point and
 * the cause, and leaves nothing to free. The results come from malloc. */
VkResult shader_translate(const struct shader_request *request, struct shader_program *program);

/* The cheap checks that a module gets when it is made: header, size and instruction lengths. */
VkResult shader_check_module(const uint32_t *words, size_t size_bytes);

/* GLSL's built-in variables, and Vulkan's built-in values in terms of them. */
#pragma once

#include "shader/passes/translation.h"

enum number_kind kind_of(struct ir_module *m, uint32_t type);
uint32_t kind_type(const struct ir_module *m, enum number_kind kind);

/* The variable in GLSL's own type. The length is for the distance arrays. */
uint32_t builtin_variable(struct stage *s, SpvBuiltIn builtin, SpvStorageClass storage,
                          uint32_t length);
uint32_t find_builtin(const struct stage *s, SpvBuiltIn builtin, SpvStorageClass storage);
/* The value that Vulkan gives an input, or an element of it if it is an array. */
uint32_t load_builtin(struct stage *s, SpvBuiltIn builtin, uint32_t element);
/* Whether GL started the invocation as a helper. */
uint32_t load_native_helper(struct stage *s);
/* A uniform that nothing sets. It is zero, which GL's compiler cannot know. */
uint32_t unknown_zero(struct stage *s);
uint32_t workgroup_invocations(const struct ir_module *m);

/* Runs SPIRV-Cross, and holds its GLSL against what the GL at hand has. */
#pragma once

#include "shader/passes/translation.h"

char *emit_glsl(struct stage *s);

/* What SPIRV-Cross does not ask for by itself. */
enum glsl_extension {
    GLSL_BINDLESS_TEXTURE,
    GLSL_CULL_DISTANCE,
    GLSL_SHADOW_LOD,
    GLSL_VIEWPORT_LAYER_ARRAY,
    GLSL_EXTENSION_COUNT,
};

/* A UniformConstant variable whose name starts like this is no uniform, and can be assigned. */
#define HANDLE_PREFIX "vkongl_handle"
/* A constructor of this struct in parentheses stands for its two arguments. */
#define SAMPLE_STRUCT "vkongl_sample"

bool has_extension(const struct translation *t, const char *name);
bool glsl_allows(const struct translation *t, enum glsl_extension extension);
void finish_glsl(struct translation *t);

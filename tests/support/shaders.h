/* Shaders written inside a test. They are compiled when it runs, and kept in the build folder. */
#pragma once

#include "support/device.h"

struct spirv {
    uint32_t *words;
    size_t size; /* in bytes */
};

/*
 * A source that holds "OpMemoryModel" is SPIR-V assembly, one that holds "SV_Target" is HLSL, and
 * any other is GLSL, which gets
 * "#version 460" unless it names one. The result is SPIR-V 1.3, or the version that a comment such
 * as "spirv1.5" in the source names. Keep to what glslang 12 knows.
 */
struct spirv compile_shader(VkShaderStageFlagBits stage, const char *source);
VkShaderModule make_shader(VkShaderStageFlagBits stage, const char *source);

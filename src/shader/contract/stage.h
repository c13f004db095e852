/* The stages and the kinds of slot, which both sides of a translation count in. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

/* Stage i is bit i of VkShaderStageFlags. */
enum shader_stage {
    STAGE_VERTEX,
    STAGE_TESS_CONTROL,
    STAGE_TESS_EVALUATION,
    STAGE_GEOMETRY,
    STAGE_FRAGMENT,
    STAGE_COMPUTE,
    STAGE_COUNT,
};

/* The kinds of GL binding point, and the two kinds of bindless handle. */
enum slot_class {
    SLOT_UNIFORM_BLOCK,
    SLOT_STORAGE_BLOCK,
    SLOT_TEXTURE,
    SLOT_IMAGE,
    SLOT_BOUND_CLASS_COUNT,
    SLOT_TEXTURE_HANDLE = SLOT_BOUND_CLASS_COUNT,
    SLOT_IMAGE_HANDLE,
};

#define SHADER_NONE UINT32_MAX
#define SHADER_MAX_PUSH_BYTES 256
#define SHADER_MAX_VERTEX_INPUTS 32

const char *shader_stage_name(enum shader_stage stage);

/* One entry point of a SPIR-V module, as the program gives it. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct shader_source {
    const uint32_t *words; /* NULL where the pipeline has no such stage */
    size_t word_count;
    const char *entry_point;
    const VkSpecializationInfo *specialization;
};

/* What a shader has to know of a view's format, as slot_param bits. */
#pragma once

#include "shader/contract/program.h"

/* No component is "identity". NULL stands for a view with no swizzle. */
uint32_t gl_view_param(VkFormat format, VkImageAspectFlags aspects,
                       const VkComponentMapping *components);

/* Format and image format properties. */
#pragma once

#include "gl/host/caps.h"

/* As gl_format_image_features(), and for the multi-planar formats too. */
VkFormatFeatureFlags2 format_image_features(const struct gl_caps *caps, VkFormat format,
                                            VkImageTiling tiling);

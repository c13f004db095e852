/* The Vulkan version to report: the highest whose obligations all hold on the GL at hand. */
#pragma once

#include "vk/physical_device.h"

/* Takes a device whose offers and properties are filled in. Unless it is NULL, withheld() is told
 * each obligation of a higher version that does not hold. */
uint32_t physical_device_minor_version(const struct physical_device *physical,
                                       withheld_function withheld);

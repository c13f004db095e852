/* How many descriptors a pipeline may have. docs/descriptors.md tells how each limit is carried. */
#pragma once

#include "vk/physical_device.h"

void fill_descriptor_limits(struct physical_device *physical, const struct settings *settings);

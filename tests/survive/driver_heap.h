/* Makes the driver's own calls of malloc() and its kin fail, and nobody else's. */
#pragma once

#include "support/test.h"

/* From now on they count as calls of `allocator`, and fail with it. NULL ends that. */
void watch_driver_heap(struct allocator *allocator);

/* Telling when the system's own GL calls Vulkan, as Zink does when it starts. */
#pragma once

#include <stdbool.h>

/* Another library of a like name, such as ANGLE's libEGL.so, is not that GL. */
bool gl_is_on_the_stack(void);

/* Mesa packs the first four components that a control shader passes on into gl_Position, which
 * virgl can neither read back nor make precise. So a decoy goes there. */
#pragma once

#include "shader/passes/translation.h"

/* Changes the evaluation stage too, whose interface must be lowered by now. */
void fill_control_position(struct stage *control);

/* What a translation keeps while it fits descriptors into GL's slots.
 *
 * The first try takes the shaders as they are written. If they do not fit, it gives up, and the
 * translation starts again with `narrows` set. So a shader that fits pays for none of that. */
#pragma once

#include "shader/contract/selector.h"
#include "shader/ir/ir.h"

struct fitting {
    bool narrows;
    bool wants_second_try;
    struct ir_map terms; /* the stages share them, so that they can share slots too */
    uint32_t term_count;
    struct ir_map selectors; /* each one's step, by the stage and the id that stands for it */
    struct ir_map planes;    /* of the samples that conversions make, by the stage and the id */
    struct selector_step *steps;
    uint32_t step_capacity;
};

#include "shader/contract/stage.h"

const char *shader_stage_name(enum shader_stage stage)
{
    static const char *const names[STAGE_COUNT] = {
        [STAGE_VERTEX] = "vertex",
        [STAGE_TESS_CONTROL] = "tessellation control",
        [STAGE_TESS_EVALUATION] = "tessellation evaluation",
        [STAGE_GEOMETRY] = "geometry",
        [STAGE_FRAGMENT] = "fragment",
        [STAGE_COMPUTE] = "compute",
    };
    return names[stage];
}

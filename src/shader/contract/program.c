#include "shader/contract/program.h"

#include <stdlib.h>

void shader_program_finish(struct shader_program *program)
{
    free(program->slots);
    free(program->steps);
    for (enum shader_stage stage = 0; stage < STAGE_COUNT; stage++)
        free(program->glsl[stage]);
    *program = (struct shader_program){0};
}

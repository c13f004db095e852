#include "shader/passes/push_block.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DECLARATION "uniform uvec4 vkongl_push["

/* Every stage is taken to use every block, which spares a count for each. */
static uint32_t spare_binding(const struct translation *t, const struct shader_program *program)
{
    const struct shader_limits *limits = t->request->limits;
    uint32_t used = 0, total = 0;
    for (uint32_t i = 0; i < program->interface.slot_count; i++) {
        if (program->slots[i].slot_class == SLOT_UNIFORM_BLOCK &&
            program->slots[i].source == SOURCE_BUFFER)
            used = MAX(used, program->slots[i].index + 1u);
    }
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
        if (program->glsl[stage] && used >= limits->per_stage[stage][SLOT_UNIFORM_BLOCK])
            return SHADER_NONE;
        total += program->glsl[stage] ? used + 1 : 0;
    }
    return total <= limits->combined[SLOT_UNIFORM_BLOCK] ? used : SHADER_NONE;
}

/* Returns NULL when out of memory. */
static char *with_block(const char *glsl, uint32_t binding)
{
    const char *start = strstr(glsl, DECLARATION);
    if (!start)
        return strdup(glsl);
    const char *member = start + strlen("uniform"), *rest = strchr(member, ';') + 1;
    char *moved;
    return asprintf(&moved, "%.*slayout(std140, binding = %u) uniform vkongl_pushed {%.*s };%s",
                    (int)(start - glsl), glsl, binding, (int)(rest - member), member, rest) < 0
               ? NULL
               : moved;
}

void move_pushes_to_a_block(const struct translation *t, struct shader_program *program)
{
    const uint32_t binding = spare_binding(t, program);
    program->interface.push_block = SHADER_NONE;
    if (!t->request->limits->maps_persistently || !program->interface.vec4_count[WORDS_PUSH] ||
        binding == SHADER_NONE)
        return;

    /* All the stages move, or none. */
    char *moved[STAGE_COUNT] = {0};
    bool whole = true;
    for (uint32_t stage = 0; whole && stage < STAGE_COUNT; stage++) {
        moved[stage] = program->glsl[stage] ? with_block(program->glsl[stage], binding) : NULL;
        whole = moved[stage] || !program->glsl[stage];
    }
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
        free(whole ? program->glsl[stage] : moved[stage]);
        program->glsl[stage] = whole ? moved[stage] : program->glsl[stage];
    }
    program->interface.push_block = whole ? binding : SHADER_NONE;
}

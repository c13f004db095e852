#include "shader/passes/lower_cull_distances.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"

#define BARELY_OUTSIDE (-0x1p-100f)

static bool declares_cull_distances(struct ir_module *m)
{
    for (const struct ir_instr *variable = m->variables; variable; variable = variable->next) {
        if (ir_decoration(m, variable->id, IR_NO_MEMBER, SpvDecorationBuiltIn, 0) ==
            SpvBuiltInCullDistance)
            return true;
    }
    return false;
}

bool culls_by_clipping(struct translation *t)
{
    const struct shader_request *request = t->request;
    return !glsl_allows(t, GLSL_CULL_DISTANCE) || QUIRK(request->limits, cull_distances_linger) ||
           (QUIRK(request->limits, cull_inputs_read_clip_distances) &&
            declares_cull_distances(&t->stages[STAGE_FRAGMENT].m)) ||
           (QUIRK(request->limits, tessellated_geometry_cannot_cull) &&
            request->stages[STAGE_TESS_EVALUATION].words && request->stages[STAGE_GEOMETRY].words);
}

void write_distances(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t distances[2 * MAX_DISTANCES], count = 0;
    uint32_t clips = find_builtin(s, SpvBuiltInClipDistance, SpvStorageClassOutput);
    for (; clips && count < ir_part_count(m, ir_pointee(m, clips)); count++)
        distances[count] = ir_load(m, ir_chain(m, clips, IR_WORDS(ir_uint(m, count))));

    for (uint32_t location = LOCATION_CULL; location < LOCATION_COUNT; location++) {
        const struct varying *culls = &s->outputs[0][location];
        for (uint32_t i = 0; culls->variable && i < culls->width; i++) {
            uint32_t cull = ir_lanes(m, ir_load(m, culls->variable), i, 1);
            uint32_t outside = ir_compare(m, SpvOpFOrdLessThan, cull, ir_float(m, 0));
            distances[count++] = ir_select(m, outside, ir_float(m, BARELY_OUTSIDE), ir_float(m, 1));
        }
    }
    if (count > MAX_DISTANCES)
        ir_fail(m, "it has more than %u clip and cull distances", MAX_DISTANCES);
    if (count && !s->clip_distances) {
        uint32_t type = ir_array_type(m, m->float_type, count);
        s->clip_distances = ir_variable(m, SpvStorageClassOutput, type, NULL);
        ir_decorate_with(m, s->clip_distances, SpvDecorationBuiltIn, SpvBuiltInClipDistance);
        s->t->interface.clip_distances = count;
    }
    for (uint32_t i = 0; i < count; i++)
        ir_store(m, ir_chain(m, s->clip_distances, IR_WORDS(ir_uint(m, i))), distances[i]);
}

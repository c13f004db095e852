#include "gl/replay/selection.h"
#include "gl/replay/params.h"

void replay_run_selectors(struct gl_replay *replay, const struct shader_program *shader)
{
    const struct bind_point *point = &replay->state.points[replay->active_point];
    uint32_t *values = replay->detours.selected;
    selectors_run(
        shader->steps, shader->interface.step_count,
        (struct selector_memory){point->push_constants, ARRAY_SIZE(point->push_constants)},
        (struct selector_memory){replay->params, ARRAY_SIZE(replay->params)}, values);
    for (uint32_t i = 0; i < shader->interface.step_count; i++)
        replay_set_param(replay, shader->steps[i].param, values[1 + i]);
}

static bool advance(struct descriptor_place *place, uint32_t elements)
{
    if (elements >= place->count) {
        *place = (struct descriptor_place){.stage = ALL_STAGES_ALIKE, .offset_bytes = UINT32_MAX};
        return false;
    }
    place->offset_bytes += elements * (uint32_t)sizeof(struct descriptor);
    place->element += elements;
    place->count -= elements;
    if (place->dynamic_index != NOT_DYNAMIC)
        place->dynamic_index = (uint16_t)(place->dynamic_index + elements);
    return true;
}

struct gl_binding replay_selected(const struct gl_replay *replay, const struct gl_binding *binding)
{
    struct gl_binding selected = *binding;
    const uint32_t sampler = replay->detours.selected[binding->slot.sampler_selector];
    advance(&selected.resource, replay->detours.selected[binding->slot.selector]);
    bool in_range = advance(&selected.sampler, sampler);
    selected.immutable = binding->immutable && in_range ? binding->immutable + sampler : NULL;
    return selected;
}

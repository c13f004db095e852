#include <string.h>

#include "gl/replay/sets.h"

static uint32_t stages_of(uint32_t bind_point_mask)
{
    return ((bind_point_mask & BIT(VK_PIPELINE_BIND_POINT_GRAPHICS)) ? VK_SHADER_STAGE_ALL_GRAPHICS
                                                                     : 0) |
           ((bind_point_mask & BIT(VK_PIPELINE_BIND_POINT_COMPUTE)) ? VK_SHADER_STAGE_COMPUTE_BIT
                                                                    : 0);
}

/* The set goes to the stages that are named, and to the others of the bind point unless they have
 * been given one of their own. */
void replay_bind_per_stage(struct gl_replay *replay, const struct cmd_bind_set *command)
{
    uint32_t index = DETAIL_SET(command->head.detail);
    FOR_EACH_BIT (stage, stages_of(DETAIL_BIND_POINTS(command->head.detail))) {
        struct stage_sets *sets = &replay->state.stages[stage];
        bool named = command->stages & BIT(stage);
        if (named || !(sets->named_mask & BIT(index)))
            sets->bound[index] = command;
        sets->named_mask |= named ? BIT(index) : 0;
    }
    replay->dirty |= DIRTY_SET << index;
}

void replay_merge_push(struct bind_point *point, const struct cmd_push_descriptors *command)
{
    struct set_view *view = &point->sets[DETAIL_SET(command->head.detail)];
    if (!view->set && view->data && view->data != (const char *)point->pushed)
        memcpy(point->pushed, view->data, view->size_bytes);
    const char *source = command->descriptors;
    FOR_EACH_BIT (descriptor, command->mask) {
        memcpy(&point->pushed[descriptor], source, sizeof(struct descriptor));
        source += sizeof(struct descriptor);
    }
    *view =
        (struct set_view){.data = (const char *)point->pushed, .size_bytes = sizeof(point->pushed)};
}

static uint32_t find_pushed(const struct stage_sets *sets, uint32_t number, uint32_t element)
{
    uint32_t i = 0;
    while (i < sets->pushed_count &&
           (sets->pushed[i]->number != number || sets->pushed[i]->element != element))
        i++;
    return i;
}

void replay_push_per_stage(struct gl_replay *replay, const struct cmd_push_per_stage *command)
{
    uint32_t index = DETAIL_SET(command->head.detail);
    FOR_EACH_BIT (stage, command->stages & stages_of(DETAIL_BIND_POINTS(command->head.detail))) {
        struct stage_sets *sets = &replay->state.stages[stage];
        /* When the list is full, its oldest entry is left over from another layout. */
        uint32_t replaced = find_pushed(sets, command->number, command->element);
        if (replaced == MAX_PUSH_DESCRIPTORS)
            replaced = 0;
        sets->pushed_count = MAX(sets->pushed_count, replaced + 1);
        for (uint32_t i = replaced; i + 1 < sets->pushed_count; i++)
            sets->pushed[i] = sets->pushed[i + 1];
        sets->pushed[sets->pushed_count - 1] = command;
        sets->bound[index] = NULL;
    }
    replay->dirty |= DIRTY_SET << index;
}

struct set_view replay_find_per_stage(struct gl_replay *replay,
                                      const struct descriptor_place *place)
{
    const struct stage_sets *sets = &replay->state.stages[place->stage];
    const struct cmd_bind_set *bound = sets->bound[place->set];
    if (!bound) {
        uint32_t i = find_pushed(sets, place->number, place->element);
        if (i == sets->pushed_count)
            return (struct set_view){0};
        return (struct set_view){.data = (const char *)sets->pushed[i]->words,
                                 .size_bytes = sizeof(struct descriptor)};
    }

    struct descriptor_set *set = bound->set;
    for (const struct set_binding *binding = set_layout_find(set->layout, place->number);
         binding < set_layout_end(set->layout) && binding->number == place->number; binding++) {
        uint32_t offset = binding->offset_bytes + place->element * descriptor_stride(binding->type);
        if (!(binding->stages & BIT(place->stage)) || place->element >= binding->count ||
            offset >= set->size_bytes)
            continue;
        const uint32_t *dynamic =
            descriptor_is_dynamic(binding->type)
                ? &bound->dynamic_offsets[binding->dynamic_index + place->element]
                : NULL;
        return (struct set_view){set->data + offset, set->size_bytes - offset, dynamic, set};
    }
    return (struct set_view){0};
}

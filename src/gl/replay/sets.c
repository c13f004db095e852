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
static void bind_per_stage(struct gl_replay *replay, const struct cmd_bind_set *command)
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

void replay_bind_set(struct gl_replay *replay, const struct cmd_bind_set *command)
{
    struct descriptor_set *set = command->set;
    if (UNLIKELY(set->layout->per_stage)) {
        bind_per_stage(replay, command);
        return;
    }

    uint32_t index = DETAIL_SET(command->head.detail);
    uint32_t dynamic_count = set->layout->dynamic_count;
    FOR_EACH_BIT (point, DETAIL_BIND_POINTS(command->head.detail)) {
        struct set_view *view = &replay->state.points[point].sets[index];
        if (view->set == set &&
            (!dynamic_count || !memcmp(view->dynamic_offsets, command->dynamic_offsets,
                                       dynamic_count * sizeof(uint32_t))))
            continue;
        *view = (struct set_view){set->data, set->size_bytes,
                                  dynamic_count ? command->dynamic_offsets : NULL, set};
        replay->dirty |= DIRTY_SET << index;
    }
}

void replay_push_descriptors(struct gl_replay *replay, const struct cmd_push_descriptors *command)
{
    uint32_t index = DETAIL_SET(command->head.detail);
    FOR_EACH_BIT (point, DETAIL_BIND_POINTS(command->head.detail)) {
        struct bind_point *bound = &replay->state.points[point];
        const char *source = command->descriptors;
        FOR_EACH_BIT (descriptor, command->mask) {
            memcpy(&bound->pushed[descriptor], source, sizeof(struct descriptor));
            source += sizeof(struct descriptor);
        }
        bound->sets[index] = (struct set_view){.data = (const char *)bound->pushed,
                                               .size_bytes = sizeof(bound->pushed)};
    }
    replay->dirty |= DIRTY_SET << index;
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

void replay_push_constants(struct gl_replay *replay, const struct cmd_push_constants *command)
{
    FOR_EACH_BIT (index, DETAIL_BIND_POINTS(command->head.detail)) {
        struct bind_point *point = &replay->state.points[index];
        if (!take_words(&point->push_constants[DETAIL_SET(command->head.detail) / 4],
                        command->words, command->word_count))
            continue;
        point->placed_bytes = 0;
        const uint32_t selected_sets =
            point->pipeline ? point->pipeline->program->shader.interface.selected_sets : 0;
        replay->dirty |= DIRTY_WORDS << WORDS_PUSH | DIRTY_SET * selected_sets;
    }
}

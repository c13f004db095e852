/* Keeping track of the bound sets, pushed descriptors and push constants. */
#pragma once

#include <string.h>

#include "gl/replay/replay_state.h"

void replay_bind_per_stage(struct gl_replay *replay, const struct cmd_bind_set *command);
void replay_push_per_stage(struct gl_replay *replay, const struct cmd_push_per_stage *command);
/* For a push that leaves some of the set's descriptors as they were. */
void replay_merge_push(struct bind_point *point, const struct cmd_push_descriptors *command);
struct set_view replay_find_per_stage(struct gl_replay *replay,
                                      const struct descriptor_place *place);

static inline struct set_view view_of_bind(const struct cmd_bind_set *command)
{
    struct descriptor_set *set = command->set;
    return (struct set_view){set->data, set->size_bytes,
                             command->dynamic_count ? command->dynamic_offsets : NULL, set};
}

/* For a push of the whole set, which is read where it lies. */
static inline struct set_view view_of_push(const struct cmd_push_descriptors *command)
{
    return (struct set_view){.data = command->descriptors, .size_bytes = command->whole_bytes};
}

static ALWAYS_INLINE void bind_set_at(struct gl_replay *replay, struct bind_point *point,
                                      const struct cmd_bind_set *command)
{
    const uint32_t index = DETAIL_SET(command->head.detail);
    const uint32_t dynamic_count = command->dynamic_count;
    struct set_view *view = &point->sets[index];
    if (view->set == command->set &&
        (!dynamic_count || !memcmp(view->dynamic_offsets, command->dynamic_offsets,
                                   dynamic_count * sizeof(uint32_t))))
        return;
    *view = view_of_bind(command);
    replay->dirty |= DIRTY_SET << index;
}

static ALWAYS_INLINE void push_descriptors_at(struct gl_replay *replay, struct bind_point *point,
                                              const struct cmd_push_descriptors *command)
{
    const uint32_t index = DETAIL_SET(command->head.detail);
    if (command->whole_bytes)
        point->sets[index] = view_of_push(command);
    else
        replay_merge_push(point, command);
    replay->dirty |= DIRTY_SET << index;
}

static ALWAYS_INLINE void push_constants_at(struct gl_replay *replay, struct bind_point *point,
                                            const struct cmd_push_constants *command)
{
    if (!take_words(&point->push_constants[DETAIL_SET(command->head.detail) / 4], command->words,
                    command->word_count))
        return;
    point->placed_bytes = 0;
    const uint32_t selected_sets =
        point->pipeline ? point->pipeline->program->shader.interface.selected_sets : 0;
    replay->dirty |= DIRTY_PUSHES | DIRTY_SET * selected_sets;
}

/* Calls one of the three above for each bind point that the command names. */
#define AT_BIND_POINTS(function, replay, command, typed)                                           \
    do {                                                                                           \
        if (LIKELY((command)->detail & BIT(VK_PIPELINE_BIND_POINT_GRAPHICS)))                      \
            function(replay, &(replay)->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS], typed);     \
        if (UNLIKELY((command)->detail & BIT(VK_PIPELINE_BIND_POINT_COMPUTE)))                     \
            function(replay, &(replay)->state.points[VK_PIPELINE_BIND_POINT_COMPUTE], typed);      \
    } while (0)

static inline struct set_view replay_find(struct gl_replay *replay,
                                          const struct descriptor_place *place)
{
    if (UNLIKELY(place->stage != ALL_STAGES_ALIKE))
        return replay_find_per_stage(replay, place);
    struct set_view view = replay->state.points[replay->active_point].sets[place->set];
    if (UNLIKELY(place->offset_bytes >= view.size_bytes))
        return (struct set_view){0};
    view.data += place->offset_bytes;
    view.size_bytes -= place->offset_bytes;
    view.dynamic_offsets = place->dynamic_index != NOT_DYNAMIC && view.dynamic_offsets
                               ? view.dynamic_offsets + place->dynamic_index
                               : NULL;
    return view;
}

/* A word of one of the view's descriptors; 0 past its end. */
static inline uint64_t set_view_word(const struct set_view *view, uint32_t element, uint32_t word)
{
    if (UNLIKELY((element + 1) * sizeof(struct descriptor) > view->size_bytes))
        return 0;
    return descriptor_get((const struct descriptor *)view->data + element, word);
}

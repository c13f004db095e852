/* Keeping track of the bound sets, pushed descriptors and push constants. */
#pragma once

#include "gl/replay/replay_state.h"

void replay_bind_set(struct gl_replay *replay, const struct cmd_bind_set *command);
void replay_push_descriptors(struct gl_replay *replay, const struct cmd_push_descriptors *command);
void replay_push_per_stage(struct gl_replay *replay, const struct cmd_push_per_stage *command);
void replay_push_constants(struct gl_replay *replay, const struct cmd_push_constants *command);
struct set_view replay_find_per_stage(struct gl_replay *replay,
                                      const struct descriptor_place *place);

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

#include "gl/replay/rebind.h"
#include "gl/replay/batch.h"
#include "gl/replay/params.h"

enum rebound {
    REBOUND_NOTHING = 0,
    REBOUND_SOME = 1 << 0,   /* GL has been given the batch, then a bind */
    REBOUND_FAILED = 1 << 1, /* on a null descriptor, a view's first use or the like */
};

/* This and the next fill a slot from the start, and leave it to the slot cache to tell GL. */
NOINLINE static enum rebound hold_buffer(struct gl_replay *replay, struct plain_buffer *held,
                                         const struct descriptor *descriptor, uint64_t offset)
{
    const struct shader_slot *slot = held->slot;
    const struct block_rules *rules = &replay->block_rules[slot->slot_class];
    const uint64_t handle = descriptor_get(descriptor, WORD_BUFFER);
    const uint64_t range = descriptor_get(descriptor, WORD_BUFFER_RANGE);
    const struct gl_buffer *buffer =
        handle_table_find(replay->context->handles, HANDLE_BUFFER, handle);
    const uint64_t left = bindable_bytes(buffer, offset, rules->alignment), size = MIN(range, left);
    if (UNLIKELY(!size || size < slot->element_count || size > rules->most_bytes))
        return REBOUND_FAILED;

    held->handle = handle;
    held->range = range;
    held->offset = offset;
    held->first_offset = range <= left ? 0 : offset;
    held->offset_count = range <= left ? buffer->size - range + 1 : 1;
    held->misalignment = rules->alignment - 1;
    const struct gl_span span = gl_buffer_span(buffer, offset);
    held->target = gl_block_target(slot->slot_class);
    held->index = slot->index;
    held->name = span.name;
    held->size = (intptr_t)align_up_to_power(size, rules->granule);
    held->bound_offset = &replay->slots.offsets[slot->slot_class][slot->index];
    replay_set_param(replay, slot->param, (uint32_t)size);
    gl_slots_set_buffer(&replay->slots, slot->slot_class, slot->index, span, held->size);
    return REBOUND_NOTHING;
}

NOINLINE static enum rebound hold_texture(struct gl_replay *replay, struct plain_texture *held,
                                          uint64_t view_handle, uint64_t sampler_handle)
{
    const struct gl_binding *binding = held->binding;
    const struct shader_slot *slot = &binding->slot;
    const struct gl_image_view *view =
        handle_table_find(replay->context->handles, HANDLE_IMAGE_VIEW, view_handle);
    const struct gl_sampler *sampler = binding->immutable;
    if (slot->sampler_binding == SHADER_NONE)
        sampler = &replay->fetch_sampler;
    else if (!sampler)
        sampler = handle_table_find(replay->context->handles, HANDLE_SAMPLER, sampler_handle);
    if (UNLIKELY(!view || !view->ready_texture || view->traits.dim != slot->dim || !sampler))
        return REBOUND_FAILED;
    const uint32_t variant = view->traits.sampler_variant;
    if (UNLIKELY(!sampler->names[variant]))
        return REBOUND_FAILED;

    held->view = view_handle;
    held->sampler = sampler_handle;
    held->traits = view->traits;
    replay_set_image_param(replay, slot->param,
                           view->traits.param | gl_sampler_param(sampler, variant));
    replay_bind_texture(replay, slot->index, view->ready_texture, sampler->names[variant]);
    return REBOUND_NOTHING;
}

static inline enum rebound rebind_buffer(struct gl_replay *replay, struct plain_buffer *held,
                                         const struct set_view *set)
{
    const struct descriptor *descriptor = (const void *)(set->data + held->offset_bytes);
    uint64_t offset = descriptor_get(descriptor, WORD_BUFFER_OFFSET);
    if (set->dynamic_offsets && held->dynamic_index != NOT_DYNAMIC)
        offset += set->dynamic_offsets[held->dynamic_index];
    if (UNLIKELY(!plain_buffer_reaches(held, descriptor, offset)))
        return hold_buffer(replay, held, descriptor, offset);
    const uint64_t step = offset - held->offset;
    if (!step)
        return REBOUND_NOTHING;

    held->offset = offset;
    batch_empty(&replay->batch);
    *held->bound_offset += (intptr_t)step;
    glBindBufferRange(held->target, held->index, held->name, *held->bound_offset, held->size);
    return REBOUND_SOME;
}

/* Adds its unit to those that the caller has to bind. */
static inline enum rebound rebind_texture(struct gl_replay *replay, struct plain_texture *held,
                                          const struct set_view *set, struct slot_range *units)
{
    const uint64_t handle = plain_texture_view(held, set->data);
    const uint64_t sampler = plain_texture_sampler(held, set->data);
    if (UNLIKELY(sampler != held->sampler))
        return hold_texture(replay, held, handle, sampler);
    if (handle == held->view)
        return REBOUND_NOTHING;
    const GLuint texture = plain_texture_like(held, replay->context->handles, handle);
    if (UNLIKELY(!texture))
        return hold_texture(replay, held, handle, sampler);

    held->view = handle;
    replay->slots.names[SLOT_TEXTURE][held->unit] = texture;
    *units = (struct slot_range){MIN(units->first, held->unit), MAX(units->end, held->unit + 1)};
    return REBOUND_NOTHING;
}

/* Returns `rebound` bits. */
static inline uint32_t rebind_set(struct gl_replay *replay, const struct plain_set *plain,
                                  const struct set_view *set)
{
    if (UNLIKELY(set->size_bytes < plain->least_bytes))
        return REBOUND_FAILED;
    uint32_t result = REBOUND_NOTHING;
    for (struct plain_buffer *held = plain->buffers; held < plain->buffers_end; held++)
        result |= rebind_buffer(replay, held, set);
    struct slot_range units = {UINT32_MAX, 0};
    for (struct plain_texture *held = plain->textures; held < plain->textures_end; held++)
        result |= rebind_texture(replay, held, set, &units);
    if (!units.end)
        return result;
    batch_empty(&replay->batch);
    glBindTextures(units.first, (GLsizei)(units.end - units.first),
                   &replay->slots.names[SLOT_TEXTURE][units.first]);
    return result | REBOUND_SOME;
}

bool replay_rebind_sets(struct gl_replay *replay, const struct bind_point *point)
{
    struct plain_sets *plain = point->pipeline->plain_sets;
    if (UNLIKELY(replay->held != plain))
        plain_sets_forget(plain);
    replay->held = plain;

    uint32_t results = REBOUND_NOTHING;
    replay->dirty &= ~(DIRTY_SET * plain->idle_mask & DIRTY_ALL_SETS);
    FOR_EACH_BIT (set, replay->dirty / DIRTY_SET & plain->plain_mask) {
        const uint32_t result = rebind_set(replay, &plain->sets[set], &point->sets[set]);
        if (LIKELY(!(result & REBOUND_FAILED)))
            replay->dirty &= ~(DIRTY_SET << set);
        results |= result;
    }
    return results & REBOUND_SOME;
}

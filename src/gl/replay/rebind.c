#include "gl/replay/rebind.h"
#include "gl/replay/params.h"

static inline const struct descriptor *descriptor_at(const struct bind_point *point,
                                                     const struct descriptor_place *place)
{
    static const struct descriptor nothing;
    const struct set_view *set = &point->sets[place->set];
    return LIKELY(place->offset_bytes + sizeof(struct descriptor) <= set->size_bytes)
               ? (const struct descriptor *)(set->data + place->offset_bytes)
               : &nothing;
}

static ALWAYS_INLINE void bind_range(struct gl_replay *replay, enum slot_class slot_class,
                                     uint32_t index, struct gl_span span, GLsizeiptr size)
{
    if (!gl_slots_take_buffer(&replay->slots.blocks[slot_class], index, span, size))
        return;
    struct bind_calls *list = &replay->batch.binds;
    const uint32_t at =
        bind_calls_add_slot(list, (enum bind_kind)slot_class, replay->batch.count, index);
    list->names[at] = span.name;
    list->offsets[at] = span.offset;
    list->sizes[at] = size;
}

static inline void bind_name(struct gl_replay *replay, enum bind_kind kind,
                             struct name_slots *slots, uint32_t index, GLuint name)
{
    struct bind_calls *list = &replay->batch.binds;
    if (slots->names[index] != name)
        slots->names[index] =
            list->names[bind_calls_add_slot(list, kind, replay->batch.count, index)] = name;
}

static inline bool rebind_buffer(struct gl_replay *replay, const struct bind_point *point,
                                 const struct gl_binding *binding,
                                 const struct descriptor *descriptor)
{
    struct gl_context *context = replay->context;
    const struct shader_slot *slot = &binding->slot;
    const struct gl_buffer *buffer =
        handle_table_find(context->handles, HANDLE_BUFFER, descriptor_get(descriptor, WORD_BUFFER));
    uint64_t offset = descriptor_get(descriptor, WORD_BUFFER_OFFSET);
    const uint32_t *dynamic_offsets = point->sets[binding->resource.set].dynamic_offsets;
    if (dynamic_offsets && binding->resource.dynamic_index != NOT_DYNAMIC)
        offset += dynamic_offsets[binding->resource.dynamic_index];

    const struct block_rules *rules = &replay->block_rules[slot->slot_class];
    const uint64_t range = descriptor_get(descriptor, WORD_BUFFER_RANGE);
    const uint64_t left = bindable_bytes(buffer, offset, rules->alignment), size = MIN(range, left);
    if (UNLIKELY(!size || size < slot->element_count || size > rules->most_bytes))
        return false;
    replay_set_param(replay, slot->param, (uint32_t)size);
    bind_range(replay, slot->slot_class, slot->index,
               gl_buffer_use(context, buffer, offset, size, slot->written),
               (GLsizeiptr)align_up_to_power(size, rules->granule));
    return true;
}

static inline bool rebind_texture(struct gl_replay *replay, const struct bind_point *point,
                                  const struct gl_binding *binding,
                                  const struct descriptor *descriptor)
{
    struct handle_table *handles = replay->context->handles;
    const struct shader_slot *slot = &binding->slot;
    const struct gl_image_view *view =
        handle_table_find(handles, HANDLE_IMAGE_VIEW, descriptor_get(descriptor, WORD_IMAGE_VIEW));
    struct gl_sampler *sampler = binding->immutable;
    if (slot->sampler_binding == SHADER_NONE) {
        sampler = &replay->fetch_sampler;
    } else if (!sampler) {
        const struct descriptor *holder = descriptor_at(point, &binding->sampler);
        sampler = handle_table_find(handles, HANDLE_SAMPLER, descriptor_get(holder, WORD_SAMPLER));
    }
    if (UNLIKELY(!view || !view->sampled_texture || view->is_copy || !sampler ||
                 (slot->dim == DIM_2D_ARRAY && gl_image_view_dim(view) != DIM_2D_ARRAY)))
        return false;

    replay_set_param(replay, slot->param,
                     view->param | gl_sampler_param(sampler, view->is_integer));
    bind_name(replay, BIND_TEXTURES, &replay->slots.textures, slot->index, view->sampled_texture);
    bind_name(replay, BIND_SAMPLERS, &replay->slots.samplers, slot->index,
              gl_sampler_name(replay->context, sampler, view->is_integer, view->format));
    return true;
}

void replay_rebind_sets(struct gl_replay *replay, const struct bind_point *point)
{
    const struct gl_pipeline *pipeline = point->pipeline;
    if (UNLIKELY(!pipeline->is_plain || replay->is_shadowed ||
                 !bind_calls_have_room(&replay->batch.binds, 2 * pipeline->binding_count)))
        return;
    const uint32_t dirty_sets = replay->dirty / DIRTY_SET;
    const struct gl_binding *binding = pipeline->bindings;
    for (const struct gl_binding *end = binding + pipeline->binding_count; binding < end;
         binding++) {
        if (!(binding->set_mask & dirty_sets))
            continue;
        const struct descriptor *descriptor = descriptor_at(point, &binding->resource);
        if (UNLIKELY(!(binding->slot.slot_class == SLOT_TEXTURE
                           ? rebind_texture(replay, point, binding, descriptor)
                           : rebind_buffer(replay, point, binding, descriptor))))
            return;
    }
    replay->dirty &= ~DIRTY_ALL_SETS;
}

void replay_rebind_push_block(struct gl_replay *replay, struct bind_point *point)
{
    const struct shader_interface *interface = &point->pipeline->program->shader.interface;
    if (!replay_place_pushes_in_chunk(replay, point, 16 * interface->vec4_count[WORDS_PUSH]))
        return;
    bind_range(replay, SLOT_UNIFORM_BLOCK, interface->push_block, point->placed,
               point->placed_bytes);
    replay->dirty &= ~DIRTY_PUSHES;
}

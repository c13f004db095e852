#include "gl/replay/descriptors.h"
#include "gl/replay/attachment_pack.h"
#include "gl/replay/bindless_table.h"
#include "gl/replay/gather.h"
#include "gl/replay/gather_images.h"
#include "gl/replay/selection.h"
#include "gl/replay/sets.h"
#include "gl/resource/buffer_view.h"
#include "gl/transfer/mirror.h"

/* Declares the use of the bytes too. */
static inline struct buffer_bytes find_buffer(struct gl_replay *replay,
                                              const struct gl_binding *binding)
{
    struct gl_context *context = replay->context;
    const struct shader_slot *slot = &binding->slot;
    struct set_view view = replay_find(replay, &binding->resource);
    const struct gl_buffer *buffer =
        handle_table_find(context->handles, HANDLE_BUFFER, set_view_word(&view, 0, WORD_BUFFER));
    uint64_t offset = set_view_word(&view, 0, WORD_BUFFER_OFFSET);
    offset += view.dynamic_offsets ? *view.dynamic_offsets : 0;

    const struct block_rules *rules =
        &replay->block_rules[slot->slot_class == SLOT_UNIFORM_BLOCK ? SLOT_UNIFORM_BLOCK
                                                                    : SLOT_STORAGE_BLOCK];
    const uint32_t alignment =
        slot->source == SOURCE_GATHERED ? sizeof(uint32_t) : rules->alignment;
    uint64_t size = bindable_bytes(buffer, offset, alignment);
    if (UNLIKELY(!size))
        return (struct buffer_bytes){0};

    size = MIN(size, set_view_word(&view, 0, WORD_BUFFER_RANGE));
    /* An address may lead anywhere in its allocation. */
    if (binding->resource.set != SHADER_ADDRESS_SET)
        size = MIN(size, rules->most_bytes);
    return (struct buffer_bytes){gl_buffer_use(context, buffer, offset, size, slot->written), size};
}

static inline void resolve_buffer(struct gl_replay *replay, const struct gl_binding *binding,
                                  bool is_noted)
{
    const struct shader_slot *slot = &binding->slot;
    const struct buffer_bytes bytes = find_buffer(replay, binding);
    replay_set_param(replay, slot->param, (uint32_t)bytes.size);
    if (slot->source == SOURCE_BUFFER)
        replay_bind_buffer(replay, slot, bytes);
    if (is_noted)
        replay_note_buffer(replay, slot, bytes);
}

bool replay_acquire_view(struct gl_replay *replay, uint64_t handle, bool write)
{
    struct gl_context *context = replay->context;
    struct gl_image_view *view = handle_table_find(context->handles, HANDLE_IMAGE_VIEW, handle);
    if (view && view->is_copy)
        gl_image_view_acquire(context, view, write);
    if (view || !replay->is_shadowed)
        return view && view->is_copy;

    struct gl_buffer_view *texels = handle_table_find(context->handles, HANDLE_BUFFER_VIEW, handle);
    return texels && gl_buffer_view_use(context, texels, write);
}

static bool is_image_slot(const struct shader_slot *slot)
{
    return slot->slot_class == SLOT_IMAGE || slot->slot_class == SLOT_IMAGE_HANDLE ||
           slot->source == SOURCE_IMAGE_TABLE;
}

static struct resolved_image resolve_texels(struct gl_context *context,
                                            const struct shader_slot *slot, uint64_t handle)
{
    struct gl_buffer_view *view = handle_table_find(context->handles, HANDLE_BUFFER_VIEW, handle);
    if (!view || (is_image_slot(slot) && !view->format.image_format))
        return (struct resolved_image){0};
    return (struct resolved_image){
        .texture = gl_buffer_view_use(context, view, slot->written),
        .format = view->format.image_format,
        .param = view->param | (is_image_slot(slot) ? DECODE_NONE : view->format.decode),
        .size_words = view->size_words,
    };
}

struct resolved_image replay_resolve_view(struct gl_replay *replay, const struct shader_slot *slot,
                                          uint64_t handle, struct gl_sampler *sampler)
{
    struct gl_context *context = replay->context;
    if (UNLIKELY(slot->dim == DIM_BUFFER))
        return resolve_texels(context, slot, handle);

    struct gl_image_view *view = handle_table_find(context->handles, HANDLE_IMAGE_VIEW, handle);
    if (UNLIKELY(!view))
        return (struct resolved_image){0};
    if (is_image_slot(slot)) {
        return (struct resolved_image){
            .texture = gl_image_view_texture(context, view, VIEW_STORAGE),
            .format = view->image_format,
            .dim = view->traits.dim,
            .param = view->traits.param,
            .size_words = view->size_words,
        };
    }

    /* A storage cube that a stage can only fetch from is declared as an array. */
    bool as_array = slot->source == SOURCE_INPUT_ATTACHMENT || slot->source == SOURCE_PACKED ||
                    (slot->dim == DIM_2D_ARRAY && view->traits.dim != DIM_2D_ARRAY);
    enum view_use use = as_array ? VIEW_ARRAY : VIEW_SAMPLED;
    sampler = sampler ? sampler : &replay->fetch_sampler;
    return (struct resolved_image){
        .texture = gl_image_view_texture(context, view, use),
        .sampler = gl_sampler_name(context, sampler, view->traits.sampler_variant),
        .param = view->traits.param | gl_sampler_param(sampler, view->traits.sampler_variant),
        .size_words = view->size_words,
    };
}

static inline struct gl_sampler *find_sampler(struct gl_replay *replay,
                                              const struct gl_binding *binding)
{
    if (binding->immutable || binding->slot.sampler_binding == SHADER_NONE)
        return binding->immutable;
    struct set_view view = replay_find(replay, &binding->sampler);
    return handle_table_find(replay->context->handles, HANDLE_SAMPLER,
                             set_view_word(&view, 0, WORD_SAMPLER));
}

static void resolve_image(struct gl_replay *replay, const struct gl_binding *binding, bool acquire)
{
    const struct shader_slot *slot = &binding->slot;
    struct set_view view = replay_find(replay, &binding->resource);
    uint64_t handle =
        set_view_word(&view, 0, slot->dim == DIM_BUFFER ? WORD_BUFFER_VIEW : WORD_IMAGE_VIEW);
    if (UNLIKELY(slot->plane)) {
        const struct gl_image_view *luma =
            handle_table_find(replay->context->handles, HANDLE_IMAGE_VIEW, handle);
        handle = luma ? luma->chroma_planes[slot->plane - 1] : 0;
    }
    if (acquire)
        replay_acquire_view(replay, handle, slot->written);

    struct resolved_image image =
        replay_resolve_view(replay, slot, handle, find_sampler(replay, binding));
    replay_set_image_param(replay, slot->param, image.param);
    if (UNLIKELY(slot->source == SOURCE_PACKED))
        return;
    if (LIKELY(slot->slot_class == SLOT_TEXTURE)) {
        if (UNLIKELY(!image.texture) && slot->dim == DIM_BUFFER &&
            QUIRK(replay->context->caps, empty_texel_slots_are_fatal))
            replay_bind_buffer(replay, slot, (struct buffer_bytes){0});
        else
            replay_bind_texture(replay, slot->index, image.texture, image.sampler);
    } else if (slot->source == SOURCE_GATHERED_IMAGE) {
        replay_note_image(replay, slot, &image);
    } else if (slot->slot_class == SLOT_IMAGE) {
        gl_slots_set_image(&replay->slots, slot->index, image.texture, image.format);
    } else {
        uint32_t words[HANDLE_WORD_COUNT];
        gl_bindless_handle(replay->context, &image, slot->dim,
                           slot->slot_class == SLOT_IMAGE_HANDLE, words);
        replay_set_params(replay, slot->index, words, sizeof(words));
    }
}

static void resolve_inline_block(struct gl_replay *replay, const struct gl_binding *binding)
{
    struct set_view view = replay_find(replay, &binding->resource);
    if (view.data)
        replay_set_params(replay, binding->slot.param, view.data,
                          MIN(view.size_bytes, binding->slot.element_count));
}

static void resolve_sampler(struct gl_replay *replay, const struct gl_binding *binding)
{
    const struct gl_sampler *sampler = find_sampler(replay, binding);
    uint32_t words[SAMPLER_WORD_COUNT];
    gl_sampler_words(sampler ? sampler : &replay->fetch_sampler, words);
    replay_set_params(replay, binding->slot.index, words, sizeof(words));
}

static inline void resolve_binding(struct gl_replay *replay, const struct gl_binding *binding,
                                   bool acquire)
{
    switch (binding->slot.source) {
    case SOURCE_BUFFER:
        resolve_buffer(replay, binding, false);
        break;
    case SOURCE_INLINE_BLOCK:
        resolve_inline_block(replay, binding);
        break;
    case SOURCE_TEXTURE_TABLE:
    case SOURCE_IMAGE_TABLE:
        replay_bind_texture(replay, binding->slot.index,
                            gl_bindless_table(replay, binding, acquire), 0);
        break;
    default:
        resolve_image(replay, binding, acquire);
    }
}

/* Where nothing is written, it does not matter that a block and a gathered buffer overlap. */
static bool bears_on_gathering(const struct gl_pipeline *pipeline, const struct shader_slot *slot)
{
    return slot->source == SOURCE_GATHERED ||
           (slot->source == SOURCE_BUFFER && slot->slot_class == SLOT_STORAGE_BLOCK &&
            pipeline->writes_memory &&
            (pipeline->program->shader.interface.detours & BIT(DETOUR_GATHER)));
}

NOINLINE static void resolve_with_detours(struct gl_replay *replay,
                                          const struct gl_pipeline *pipeline, uint32_t dirty_sets,
                                          bool acquire)
{
    const struct shader_program *shader = &pipeline->program->shader;
    const struct gl_binding *end = pipeline->bindings + pipeline->binding_count;
    /* A pool is laid out anew from all its members. */
    if (shader->interface.detours & BIT(DETOUR_GATHER)) {
        dirty_sets = UINT32_MAX;
        replay->detours.gather.images.count = replay->detours.gather.image_bytes = 0;
    }
    for (const struct gl_binding *binding = pipeline->bindings; binding < end; binding++) {
        if (binding->slot.source == SOURCE_INLINE_BLOCK && (binding->set_mask & dirty_sets))
            resolve_inline_block(replay, binding);
    }
    replay_run_selectors(replay, shader);

    for (const struct gl_binding *binding = pipeline->bindings; binding < end; binding++) {
        const enum slot_source source = binding->slot.source;
        if (!(binding->set_mask & dirty_sets) || source == SOURCE_INLINE_BLOCK ||
            source == SOURCE_BUFFER_POOL || source == SOURCE_ATTACHMENT_PACK)
            continue;
        const struct gl_binding selected = replay_selected(replay, binding);
        if (source == SOURCE_SAMPLER)
            resolve_sampler(replay, &selected);
        else if (bears_on_gathering(pipeline, &binding->slot))
            resolve_buffer(replay, &selected, true);
        else
            resolve_binding(replay, &selected, acquire);
    }
    if (shader->interface.detours & BIT(DETOUR_PACK))
        replay_pack_attachments(replay);
    if (shader->interface.detours & BIT(DETOUR_GATHER))
        replay_gather(replay);
}

static void resolve_dirty(struct gl_replay *replay, bool acquire)
{
    const struct gl_pipeline *pipeline = replay->state.points[replay->active_point].pipeline;
    uint32_t dirty_sets = (replay->dirty & DIRTY_ALL_SETS) / DIRTY_SET;
    replay->dirty &= ~DIRTY_ALL_SETS;
    if (UNLIKELY(pipeline->program->shader.interface.detours >= BIT(DETOUR_SELECT))) {
        resolve_with_detours(replay, pipeline, dirty_sets, acquire);
        return;
    }
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        if (pipeline->bindings[i].set_mask & dirty_sets)
            resolve_binding(replay, &pipeline->bindings[i], acquire);
    }
}

void replay_resolve_descriptors(struct gl_replay *replay)
{
    replay->held = NULL;
    resolve_dirty(replay, true);
    /* Acquiring a view may have borrowed the context, which empties the slots again. */
    if (UNLIKELY(replay->context->was_borrowed)) {
        replay_forget_gl_state(replay);
        resolve_dirty(replay, false);
    }
}

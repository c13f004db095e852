#include <string.h>

#include "gl/replay/bindless_table.h"
#include "gl/replay/descriptors.h"
#include "gl/replay/sets.h"
#include "gl/resource/buffer_view.h"
#include "gl/transfer/mirror.h"

static void set_params(struct gl_replay *replay, uint32_t first, const void *words, size_t bytes)
{
    if (memcmp(&replay->params[first], words, bytes) != 0) {
        memcpy(&replay->params[first], words, bytes);
        replay->dirty |= DIRTY_WORDS << WORDS_PARAMS;
    }
}

static void set_slot_param(struct gl_replay *replay, const struct shader_slot *slot, uint32_t value)
{
    if (slot->param != SHADER_NONE)
        set_params(replay, slot->param, &value, sizeof(value));
}

static void set_texture(struct gl_replay *replay, uint32_t unit, GLuint texture, GLuint sampler)
{
    gl_slots_set_name(&replay->slots.textures, unit, texture);
    gl_slots_set_name(&replay->slots.samplers, unit, sampler);
}

static void resolve_buffer(struct gl_replay *replay, const struct gl_binding *binding)
{
    struct gl_context *context = replay->context;
    const struct shader_slot *slot = &binding->slot;
    struct set_view view = replay_find(replay, &binding->resource);
    const struct gl_buffer *buffer =
        handle_table_find(context->handles, HANDLE_BUFFER, set_view_word(&view, 0, WORD_BUFFER));
    uint64_t offset = set_view_word(&view, 0, WORD_BUFFER_OFFSET);
    offset += view.dynamic_offsets ? *view.dynamic_offsets : 0;

    /* A stale or mutable descriptor may hold a range that GL would refuse for this slot. */
    bool uniform = slot->slot_class == SLOT_UNIFORM_BLOCK;
    const struct gl_limits *limits = &context->caps->limits;
    uint64_t alignment =
        (uint64_t)(uniform ? limits->uniform_alignment : limits->storage_alignment);
    uint64_t size = 0;
    if (LIKELY(buffer && buffer->memory && buffer->memory->name && offset < buffer->size &&
               !((buffer->offset + offset) & (alignment - 1)))) {
        size = MIN(set_view_word(&view, 0, WORD_BUFFER_RANGE), buffer->size - offset);
        /* An address may lead anywhere in its allocation. */
        if (binding->resource.set != SHADER_ADDRESS_SET)
            size = MIN(size, uniform ? context->caps->shader.uniform_block_bytes
                                     : (uint64_t)limits->storage_block_bytes);
    }
    set_slot_param(replay, slot, (uint32_t)size);

    struct gl_span span = {replay->context->stand_ins.zero_buffer, 0};
    if (LIKELY(size))
        span = gl_buffer_use(context, buffer, offset, size, slot->written);
    else
        size = uniform ? ZERO_BUFFER_BYTES : sizeof(uint32_t);

    if (UNLIKELY(slot->slot_class == SLOT_TEXTURE)) {
        GLsizeiptr words_size = (GLsizeiptr)align_up(size, sizeof(uint32_t));
        set_texture(replay, slot->index,
                    gl_slots_buffer_texture(&replay->slots, slot->index, span, words_size), 0);
    } else {
        /* GL rounds a uniform block's size up to a vec4, and wants the range to cover it. */
        size = align_up(size, uniform ? 16 : sizeof(uint32_t));
        gl_slots_set_buffer(&replay->slots.blocks[slot->slot_class], slot->index, span,
                            (GLsizeiptr)size);
    }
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
        .param = PARAM_PRESENT | (is_image_slot(slot) ? DECODE_NONE : view->format.decode),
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
            .dim = gl_image_view_dim(view),
            .param = PARAM_PRESENT,
            .size_words = view->size_words,
        };
    }

    /* A storage cube that a stage can only fetch from is declared as an array. */
    bool as_array = slot->source == SOURCE_INPUT_ATTACHMENT ||
                    (slot->dim == DIM_2D_ARRAY && gl_image_view_dim(view) != DIM_2D_ARRAY);
    enum view_use use = as_array ? VIEW_ARRAY : VIEW_SAMPLED;
    sampler = sampler ? sampler : &replay->fetch_sampler;
    return (struct resolved_image){
        .texture = gl_image_view_texture(context, view, use),
        .sampler = gl_sampler_name(context, sampler, view->is_integer, view->format),
        .param = PARAM_PRESENT | (sampler->state.unnormalized ? PARAM_UNNORMALIZED : 0),
        .size_words = view->size_words,
    };
}

static struct gl_sampler *find_sampler(struct gl_replay *replay, const struct gl_binding *binding)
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
    if (acquire)
        replay_acquire_view(replay, handle, slot->written);

    struct resolved_image image =
        replay_resolve_view(replay, slot, handle, find_sampler(replay, binding));
    set_slot_param(replay, slot, image.param);
    if (LIKELY(slot->slot_class == SLOT_TEXTURE)) {
        set_texture(replay, slot->index, image.texture, image.sampler);
    } else if (slot->slot_class == SLOT_IMAGE) {
        gl_slots_set_image(&replay->slots, slot->index, image.texture, image.format);
    } else {
        uint32_t words[HANDLE_WORD_COUNT];
        gl_bindless_handle(replay->context, &image, slot->dim,
                           slot->slot_class == SLOT_IMAGE_HANDLE, words);
        set_params(replay, slot->index, words, sizeof(words));
    }
}

static void resolve_inline_block(struct gl_replay *replay, const struct gl_binding *binding)
{
    struct set_view view = replay_find(replay, &binding->resource);
    if (view.data)
        set_params(replay, binding->slot.param, view.data,
                   MIN(view.size_bytes, binding->slot.element_count));
}

static void resolve_dirty(struct gl_replay *replay, bool acquire)
{
    const struct gl_pipeline *pipeline = replay->state.points[replay->active_point].pipeline;
    uint32_t dirty_sets = (replay->dirty & DIRTY_ALL_SETS) / DIRTY_SET;
    replay->dirty &= ~DIRTY_ALL_SETS;

    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct gl_binding *binding = &pipeline->bindings[i];
        if (!(binding->set_mask & dirty_sets))
            continue;
        switch (binding->slot.source) {
        case SOURCE_BUFFER:
            resolve_buffer(replay, binding);
            break;
        case SOURCE_INLINE_BLOCK:
            resolve_inline_block(replay, binding);
            break;
        case SOURCE_TEXTURE_TABLE:
        case SOURCE_IMAGE_TABLE:
            set_texture(replay, binding->slot.index, gl_bindless_table(replay, binding, acquire),
                        0);
            break;
        default:
            resolve_image(replay, binding, acquire);
        }
    }
}

void replay_resolve_descriptors(struct gl_replay *replay)
{
    resolve_dirty(replay, true);
    /* Acquiring a view may have borrowed the context, which empties the slots again. */
    if (UNLIKELY(replay->context->was_borrowed)) {
        replay_forget_gl_state(replay);
        resolve_dirty(replay, false);
    }
    gl_slots_flush(replay->context, &replay->slots);
}

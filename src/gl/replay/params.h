/* Gives the active pipeline's slots and params their values. GL gets what changed at the draw. */
#pragma once

#include <string.h>

#include "gl/replay/replay_state.h"
#include "gl/replay/short_blocks.h"
#include "gl/resource/borrow.h"
#include "shader/contract/ranges.h"

/* A descriptor's bytes. A null descriptor has none. */
struct buffer_bytes {
    struct gl_span span;
    uint64_t size;
};

/* From the offset to the buffer's end. A stale or mutable descriptor may name no buffer, or a place
 * that GL would refuse, and then there are none. */
static inline uint64_t bindable_bytes(const struct gl_buffer *buffer, uint64_t offset,
                                      uint32_t alignment)
{
    const struct gl_memory *memory = buffer ? buffer->memory : NULL;
    if (UNLIKELY(!memory || !memory->name || offset >= buffer->size ||
                 ((buffer->offset + offset) & (alignment - 1))))
        return 0;
    return buffer->size - offset;
}

static inline void replay_set_params(struct gl_replay *replay, uint32_t first, const void *words,
                                     size_t size_bytes)
{
    if (memcmp(&replay->params[first], words, size_bytes) != 0) {
        memcpy(&replay->params[first], words, size_bytes);
        replay->dirty |= DIRTY_WORDS << WORDS_PARAMS;
    }
}

/* The word may be SHADER_NONE. */
static inline void replay_set_param(struct gl_replay *replay, uint32_t word, uint32_t value)
{
    if (word != SHADER_NONE)
        replay_set_params(replay, word, &value, sizeof(value));
}

static inline void replay_set_image_param(struct gl_replay *replay, uint32_t word, uint32_t value)
{
    replay_set_param(replay, word, value);
    replay->image_params |= value;
}

static inline void replay_bind_texture(struct gl_replay *replay, uint32_t unit, GLuint texture,
                                       GLuint sampler)
{
    gl_slots_set_name(&replay->slots, SLOT_TEXTURE, unit, texture);
    gl_slots_set_name(&replay->slots, SLOT_SAMPLER, unit, sampler);
}

static inline void replay_bind_buffer(struct gl_replay *replay, const struct shader_slot *slot,
                                      struct buffer_bytes bytes)
{
    bool uniform = slot->slot_class == SLOT_UNIFORM_BLOCK;
    if (UNLIKELY(!bytes.size)) {
        /* A store that no shader checks must not reach the zeros. */
        const struct gl_stand_ins *stand_ins = &replay->context->stand_ins;
        GLuint name = slot->written ? stand_ins->scrap_buffer : stand_ins->zero_buffer;
        if (slot->slot_class == SLOT_STORAGE_BLOCK &&
            gl_checks_ranges(&replay->context->caps->shader))
            name = 0;
        bytes = (struct buffer_bytes){{name, 0}, uniform ? ZERO_BUFFER_BYTES : sizeof(uint32_t)};
    }

    if (UNLIKELY(uniform && bytes.size < slot->element_count))
        bytes = (struct buffer_bytes){gl_pad_block(replay->context,
                                                   &replay->slots.padded_blocks[slot->index],
                                                   bytes.span, bytes.size, slot->element_count),
                                      MAX_PADDED_BYTES};

    if (UNLIKELY(slot->slot_class == SLOT_TEXTURE)) {
        replay_bind_texture(replay, slot->index,
                            gl_slots_buffer_texture(replay->context->caps, &replay->slots,
                                                    slot->index, bytes.span, bytes.size),
                            0);
    } else {
        uint64_t size =
            align_up_to_power(bytes.size, replay->block_rules[slot->slot_class].granule);
        gl_slots_set_buffer(&replay->slots, slot->slot_class, slot->index, bytes.span,
                            (GLsizeiptr)size);
    }
}

#include "gl/resource/plain_sets.h"

#include <stdlib.h>

/* No object has it. */
#define NO_HANDLE UINT64_MAX

static bool is_plain(const struct gl_binding *binding)
{
    const struct shader_slot *slot = &binding->slot;
    if (binding->resource.stage != ALL_STAGES_ALIKE || binding->sampler.stage != ALL_STAGES_ALIKE)
        return false;
    if (slot->slot_class == SLOT_TEXTURE)
        return slot->source == SOURCE_IMAGE_VIEW && !slot->plane &&
               (binding->immutable || binding->sampler.set == binding->resource.set);
    return slot->source == SOURCE_BUFFER && !slot->written;
}

static void add_binding(struct plain_set *set, const struct gl_binding *binding)
{
    const struct shader_slot *slot = &binding->slot;
    const uint32_t offset = binding->resource.offset_bytes;
    const uint32_t sampler_offset = binding->immutable ? offset : binding->sampler.offset_bytes;
    if (slot->slot_class == SLOT_TEXTURE)
        *set->textures_end++ =
            (struct plain_texture){offset, sampler_offset, slot->index, .binding = binding};
    else
        *set->buffers_end++ =
            (struct plain_buffer){offset, binding->resource.dynamic_index, .slot = slot};
    set->least_bytes =
        MAX(set->least_bytes, MAX(offset, sampler_offset) + (uint32_t)sizeof(struct descriptor));
}

struct plain_sets *plain_sets_create(const struct gl_binding *bindings, uint32_t count)
{
    uint32_t plain_mask = 0, other_mask = 0;
    size_t texture_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        /* An immutable sampler reads nothing from its set, so each plain set has an entry. */
        if (is_plain(&bindings[i]))
            plain_mask |= BIT(bindings[i].resource.set);
        else
            other_mask |= bindings[i].set_mask;
        texture_count += bindings[i].slot.slot_class == SLOT_TEXTURE;
    }
    struct plain_sets *plain =
        calloc(1, sizeof(*plain) + texture_count * sizeof(struct plain_texture) +
                      (count - texture_count) * sizeof(struct plain_buffer));
    if (!plain)
        return NULL;
    plain->plain_mask = plain_mask & ~other_mask & bit_range(0, MAX_SETS);
    plain->idle_mask = ~(plain_mask | other_mask);

    struct plain_texture *textures = (struct plain_texture *)(plain + 1);
    struct plain_buffer *buffers = (struct plain_buffer *)(textures + texture_count);
    FOR_EACH_BIT (index, plain->plain_mask) {
        struct plain_set *set = &plain->sets[index];
        *set = (struct plain_set){buffers, buffers, textures, textures, 0};
        for (uint32_t i = 0; i < count; i++) {
            if (bindings[i].resource.set == index)
                add_binding(set, &bindings[i]);
        }
        buffers = set->buffers_end;
        textures = set->textures_end;
    }
    return plain;
}

void plain_sets_forget(struct plain_sets *plain)
{
    FOR_EACH_BIT (index, plain->plain_mask) {
        const struct plain_set *set = &plain->sets[index];
        for (struct plain_buffer *buffer = set->buffers; buffer < set->buffers_end; buffer++)
            buffer->offset_count = 0;
        for (struct plain_texture *texture = set->textures; texture < set->textures_end;
             texture++) {
            texture->view = NO_HANDLE;
            texture->traits.dim = DIM_COUNT;
        }
    }
}

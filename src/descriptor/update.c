#include "descriptor/update.h"

#include "util/chain.h"

_Static_assert(offsetof(VkDescriptorBufferInfo, range) == 8 * (size_t)WORD_BUFFER_RANGE &&
                   offsetof(VkDescriptorImageInfo, imageView) == 8 * (size_t)WORD_IMAGE_VIEW,
               "a descriptor has the shape of the info structures");

static bool takes_type(const struct set_binding *binding, VkDescriptorType type)
{
    return binding->type == type || (binding->mutable_types & BIT(descriptor_kind_of(type)));
}

bool run_iterator_next_per_stage(struct run_iterator *iterator)
{
    const struct set_binding *end = set_layout_end(iterator->layout);
    const struct set_binding *first =
        set_layout_find(iterator->layout, iterator->entry->dstBinding);
    VkDescriptorType type = iterator->entry->descriptorType;

    const struct set_binding *after = first;
    VkShaderStageFlags fitting = 0;
    for (; after < end && after->number == first->number; after++)
        fitting |= takes_type(after, type) ? after->stages : 0;
    VkShaderStageFlags stages = (fitting & iterator->stages) ? iterator->stages : fitting;

    const struct set_binding *binding = iterator->binding ? iterator->binding + 1 : first;
    while (binding < after && !(takes_type(binding, type) && (binding->stages & stages)))
        binding++;
    iterator->binding = binding;
    return binding < after;
}

const void *write_inline_data(const VkWriteDescriptorSet *write)
{
    const VkWriteDescriptorSetInlineUniformBlock *block =
        FIND_CHAINED(write->pNext, WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK);
    return block->pData;
}

void descriptor_set_write(struct descriptor_set *set, const VkWriteDescriptorSet *write)
{
    VkDescriptorUpdateTemplateEntry entry;
    const void *data = write_as_entry(write, &entry);
    struct run_iterator runs = {set->layout, &entry, VK_SHADER_STAGE_ALL, NULL};
    for (struct update_run run; run_iterator_next(&runs, &run);) {
        update_run_clip(&run, set->size_bytes);
        update_run_apply(&run, set->data, data);
    }
    descriptor_set_changed(set);
}

/* A set does not store its immutable samplers, but a copy out of it carries them along. */
static void copy_immutable_samplers(struct descriptor *target, const struct set_layout *layout,
                                    const struct update_run *run)
{
    for (const struct set_binding *binding = layout->bindings; binding < set_layout_end(layout);
         binding++) {
        if (!binding->immutable_samplers)
            continue;
        int64_t first = ((int64_t)binding->offset_bytes - (int64_t)run->source_offset) /
                        (int64_t)sizeof(struct descriptor);
        for (int64_t i = MAX(first, 0); i < MIN(first + binding->count, run->count); i++)
            descriptor_put(&target[i], WORD_SAMPLER, binding->immutable_samplers[i - first]);
    }
}

static void copy_binding(struct descriptor_set *target, const struct set_binding *to,
                         const struct descriptor_set *source, const struct set_binding *from,
                         const VkCopyDescriptorSet *copy)
{
    uint32_t stride = descriptor_stride(from->type);
    struct update_run run = {
        .target_offset = from->offset_bytes + copy->srcArrayElement * stride,
        .count = copy->descriptorCount,
        .word_count = stride / sizeof(uint64_t),
    };
    update_run_clip(&run, source->size_bytes);
    run.source_offset = run.target_offset;
    run.source_stride = stride;
    run.target_offset = to->offset_bytes + copy->dstArrayElement * stride;
    update_run_clip(&run, target->size_bytes);

    update_run_apply(&run, target->data, source->data);
    if (from->immutable_samplers)
        copy_immutable_samplers((struct descriptor *)(target->data + run.target_offset),
                                source->layout, &run);
}

/* Of the source's bindings with the number, the one of the same type, and then of the same stages,
 * fits best. Only a per-stage layout has more than one. */
static const struct set_binding *copy_source(const struct set_layout *layout, uint32_t number,
                                             const struct set_binding *to)
{
    const struct set_binding *first = set_layout_find(layout, number);
    const struct set_binding *best = NULL;
    for (const struct set_binding *from = first;
         from < set_layout_end(layout) && from->number == first->number; from++) {
        bool fits = takes_type(to, from->type) || takes_type(from, to->type) ||
                    (to->mutable_types && from->mutable_types);
        if (fits && (!best || (from->stages & to->stages)))
            best = from;
    }
    return best;
}

void descriptor_set_copy(struct descriptor_set *target, const struct descriptor_set *source,
                         const VkCopyDescriptorSet *copy)
{
    const struct set_binding *first = set_layout_find(target->layout, copy->dstBinding);
    for (const struct set_binding *to = first;
         to < set_layout_end(target->layout) && to->number == first->number; to++) {
        const struct set_binding *from = copy_source(source->layout, copy->srcBinding, to);
        if (from)
            copy_binding(target, to, source, from, copy);
    }
    descriptor_set_changed(target);
}

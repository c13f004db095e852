/* The one writer. A write, a template entry and a push all become runs, which are plain copies. */
#pragma once

#include <string.h>

#include "descriptor/descriptor.h"

struct update_run {
    size_t source_offset;
    size_t source_stride;
    uint32_t target_offset;
    uint32_t count;      /* of descriptors, or of inline bytes */
    uint32_t word_count; /* taken from each source element; 0 for inline bytes */
};

/* Yields the runs for one entry: one in all, except in a per-stage layout, where there is one for
 * each binding of that number and type. If several fit, `stages` picks among them. */
struct run_iterator {
    const struct set_layout *layout;
    const VkDescriptorUpdateTemplateEntry *entry;
    VkShaderStageFlags stages;
    const struct set_binding *binding; /* of the last run; NULL before the first */
};

bool run_iterator_next_per_stage(struct run_iterator *iterator);

static inline uint32_t descriptor_word_count(VkDescriptorType type)
{
    static const uint8_t words[KIND_COUNT] = {
        [VK_DESCRIPTOR_TYPE_SAMPLER] = 1,
        [VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER] = 2,
        [VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE] = 2,
        [VK_DESCRIPTOR_TYPE_STORAGE_IMAGE] = 2,
        [VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT] = 2,
        [VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER] = 1,
        [VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER] = 1,
        [VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER] = 3,
        [VK_DESCRIPTOR_TYPE_STORAGE_BUFFER] = 3,
        [VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC] = 3,
        [VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC] = 3,
        [KIND_MUTABLE] = 3,
    };
    return words[descriptor_kind_of(type)];
}

static inline bool run_iterator_next(struct run_iterator *iterator, struct update_run *run)
{
    const VkDescriptorUpdateTemplateEntry *entry = iterator->entry;
    if (UNLIKELY(iterator->layout->per_stage)) {
        if (!run_iterator_next_per_stage(iterator))
            return false;
    } else {
        if (iterator->binding)
            return false;
        iterator->binding = set_layout_find(iterator->layout, entry->dstBinding);
        if (iterator->binding == set_layout_end(iterator->layout))
            return false;
    }
    *run = (struct update_run){
        .source_offset = entry->offset,
        .source_stride = entry->stride,
        .target_offset = iterator->binding->offset_bytes +
                         entry->dstArrayElement * descriptor_stride(entry->descriptorType),
        .count = entry->descriptorCount,
        .word_count = descriptor_word_count(entry->descriptorType),
    };
    return true;
}

/* Shortens a run so that it ends within the target. */
static inline void update_run_clip(struct update_run *run, uint32_t target_bytes)
{
    uint64_t stride = run->word_count ? sizeof(struct descriptor) : 1;
    if (UNLIKELY(run->target_offset + run->count * stride > target_bytes))
        run->count = (uint32_t)((target_bytes - MIN(run->target_offset, target_bytes)) / stride);
}

static inline uint64_t load_unaligned(const char *source)
{
    uint64_t word;
    memcpy(&word, source, sizeof(word));
    return word;
}

static inline void descriptor_write(struct descriptor *descriptor, const char *source,
                                    uint32_t word_count)
{
    descriptor_put(descriptor, 0, load_unaligned(source));
    if (word_count > 1)
        descriptor_put(descriptor, 1, load_unaligned(source + 8));
    if (word_count > 2)
        descriptor_put(descriptor, 2, load_unaligned(source + 16));
}

static inline void update_run_apply(const struct update_run *run, char *target, const void *data)
{
    const char *source = (const char *)data + run->source_offset;
    uint32_t word_count = run->word_count;
    if (UNLIKELY(!word_count)) {
        memcpy(target + run->target_offset, source, run->count);
        return;
    }
    struct descriptor *descriptor = (struct descriptor *)(target + run->target_offset);
    size_t stride = run->source_stride;
    for (uint32_t left = run->count; left; left--, descriptor++, source += stride)
        descriptor_write(descriptor, source, word_count);
}

const void *write_inline_data(const VkWriteDescriptorSet *write);

/* Describes a write as a template entry, and returns the data that goes with it. */
static inline const void *write_as_entry(const VkWriteDescriptorSet *write,
                                         VkDescriptorUpdateTemplateEntry *entry)
{
    *entry = (VkDescriptorUpdateTemplateEntry){
        .dstBinding = write->dstBinding,
        .dstArrayElement = write->dstArrayElement,
        .descriptorCount = write->descriptorCount,
        .descriptorType = write->descriptorType,
    };
    uint32_t word_count = descriptor_word_count(write->descriptorType);
    if (word_count == 3) {
        entry->stride = sizeof(VkDescriptorBufferInfo);
        return write->pBufferInfo;
    }
    if (word_count == 2 || write->descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER) {
        entry->stride = sizeof(VkDescriptorImageInfo);
        return write->pImageInfo;
    }
    entry->stride = sizeof(VkBufferView);
    return word_count ? (const void *)write->pTexelBufferView : write_inline_data(write);
}

static inline void descriptor_set_changed(struct descriptor_set *set)
{
    atomic_store_explicit(&set->stamp, 0, memory_order_release);
}

void descriptor_set_write(struct descriptor_set *set, const VkWriteDescriptorSet *write);

/* Most writes are of one buffer or image, to a layout whose bindings are numbered from 0. Returns
 * false for any other, and leaves it undone. */
static inline bool descriptor_set_write_lone(struct descriptor_set *set,
                                             const VkWriteDescriptorSet *write)
{
    const struct set_binding *binding = set_layout_find_directly(set->layout, write->dstBinding);
    uint32_t word_count = descriptor_word_count(write->descriptorType);
    if (UNLIKELY(!binding || write->descriptorCount != 1 || word_count < 2))
        return false;
    uint64_t offset =
        binding->offset_bytes + (uint64_t)write->dstArrayElement * sizeof(struct descriptor);
    if (UNLIKELY(offset >= set->size_bytes))
        return false;
    const void *info = word_count == 3 ? (const void *)write->pBufferInfo : write->pImageInfo;
    descriptor_write((struct descriptor *)(set->data + offset), info, word_count);
    descriptor_set_changed(set);
    return true;
}

void descriptor_set_copy(struct descriptor_set *target, const struct descriptor_set *source,
                         const VkCopyDescriptorSet *copy);

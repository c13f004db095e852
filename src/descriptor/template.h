/* Update templates, compiled to runs when they are made. */
#pragma once

#include "descriptor/update.h"

/* Where the program's data has one descriptor of a push. */
struct pushed_source {
    size_t offset;
    uint32_t word_count;
};

struct update_template {
    /* A push is recorded as a mask of the descriptors that it writes, and then those alone. */
    uint32_t push_mask;
    uint32_t push_bytes;
    uint32_t whole_bytes; /* the same if it writes the whole set, and else 0 */
    uint32_t bind_point;
    struct set_layout *per_stage_layout; /* of a push to a per-stage set, which holds a reference */
    const struct pushed_source
        *sources;      /* of a push: one for each bit of the mask, after the runs */
    uint32_t lone_end; /* where its one descriptor ends in the set; UINT32_MAX if it has more */
    uint32_t run_count;
    struct update_run runs[];
};

size_t update_template_size(const VkDescriptorUpdateTemplateCreateInfo *info,
                            const struct set_layout *layout);

/* Fills zeroed memory of update_template_size() bytes. */
void update_template_compile(struct update_template *template,
                             const VkDescriptorUpdateTemplateCreateInfo *info,
                             struct set_layout *layout);

/* Clips a run to the push descriptors, and returns those that it writes. */
static inline uint32_t push_run_mask(struct update_run *run)
{
    update_run_clip(run, MAX_PUSH_DESCRIPTORS * sizeof(struct descriptor));
    return run->count ? bit_range(run->target_offset / sizeof(struct descriptor), run->count) : 0;
}

/* Where the descriptor at an offset in the set lies among those that a push records. */
static inline uint32_t push_index(uint32_t push_mask, uint32_t offset_bytes)
{
    return bit_count(push_mask & bit_range(0, offset_bytes / sizeof(struct descriptor)));
}

void update_template_apply_runs(const struct update_template *template, struct descriptor_set *set,
                                const void *data);

static inline void update_template_apply(const struct update_template *template,
                                         struct descriptor_set *set, const void *data)
{
    const struct update_run *run = template->runs;
    if (template->lone_end > set->size_bytes) {
        update_template_apply_runs(template, set, data);
        return;
    }
    descriptor_write((struct descriptor *)(set->data + run->target_offset),
                     (const char *)data + run->source_offset, run->word_count);
    descriptor_set_changed(set);
}

#include "descriptor/template.h"

#include "descriptor/layout.h"

size_t update_template_size(const VkDescriptorUpdateTemplateCreateInfo *info,
                            const struct set_layout *layout)
{
    size_t run_count = 0;
    for (uint32_t i = 0; i < info->descriptorUpdateEntryCount; i++) {
        struct run_iterator runs = {layout, &info->pDescriptorUpdateEntries[i], VK_SHADER_STAGE_ALL,
                                    NULL};
        for (struct update_run run; run_iterator_next(&runs, &run);)
            run_count++;
    }
    const bool pushes = info->templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS;
    return sizeof(struct update_template) + run_count * sizeof(struct update_run) +
           (pushes ? MAX_PUSH_DESCRIPTORS * sizeof(struct pushed_source) : 0);
}

/* Joins a run onto the one before it where source and target both carry on evenly. */
static bool join(struct update_run *last, const struct update_run *run)
{
    if (!run->word_count || run->word_count != last->word_count ||
        run->target_offset != last->target_offset + last->count * sizeof(struct descriptor) ||
        run->source_offset < last->source_offset)
        return false;

    size_t distance = run->source_offset - last->source_offset;
    size_t stride = last->count == 1 ? distance : last->source_stride;
    if (distance != last->count * stride || (run->count > 1 && run->source_stride != stride))
        return false;
    last->source_stride = stride;
    last->count += run->count;
    return true;
}

/* A push has few descriptors, so a list of them is quicker to walk than the runs. */
static void list_sources(struct update_template *template)
{
    struct pushed_source *sources = (struct pushed_source *)&template->runs[template->run_count];
    for (uint32_t i = 0; i < template->run_count; i++) {
        const struct update_run *run = &template->runs[i];
        for (uint32_t j = 0; j < run->count; j++)
            sources[push_index(template->push_mask, run->target_offset) + j] =
                (struct pushed_source){run->source_offset + j * run->source_stride,
                                       run->word_count};
    }
    template->sources = sources;
}

void update_template_compile(struct update_template *template,
                             const VkDescriptorUpdateTemplateCreateInfo *info,
                             struct set_layout *layout)
{
    /* Entries keep their order, so that the last of two that overlap wins. */
    for (uint32_t i = 0; i < info->descriptorUpdateEntryCount; i++) {
        struct run_iterator runs = {layout, &info->pDescriptorUpdateEntries[i], VK_SHADER_STAGE_ALL,
                                    NULL};
        for (struct update_run run; run_iterator_next(&runs, &run);) {
            struct update_run *end = &template->runs[template->run_count];
            if (run.count && !(template->run_count && join(end - 1, &run)))
                template->runs[template->run_count++] = run;
        }
    }
    const struct update_run *first = template->runs;
    bool is_lone = template->run_count == 1 && first->count == 1 && first->word_count;
    template->lone_end = is_lone ? first->target_offset + sizeof(struct descriptor) : UINT32_MAX;
    if (info->templateType != VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS)
        return;

    for (uint32_t i = 0; i < template->run_count; i++)
        template->push_mask |= push_run_mask(&template->runs[i]);
    list_sources(template);
    template->push_bytes = bit_count(template->push_mask) * sizeof(struct descriptor);
    template->whole_bytes = template->push_bytes == layout->size_bytes ? layout->size_bytes : 0;
    template->bind_point = info->pipelineBindPoint;
    template->per_stage_layout = layout->per_stage ? set_layout_ref(layout) : NULL;
}

void update_template_apply_runs(const struct update_template *template, struct descriptor_set *set,
                                const void *data)
{
    for (uint32_t i = 0; i < template->run_count; i++) {
        /* A set with a variable count may be shorter than its layout. */
        struct update_run run = template->runs[i];
        update_run_clip(&run, set->size_bytes);
        update_run_apply(&run, set->data, data);
    }
    descriptor_set_changed(set);
}

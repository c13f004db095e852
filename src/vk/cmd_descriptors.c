/* Recording set binds, descriptor pushes and push constants. */
#include "stream/commands.h"
#include "vk/cmd_buffer.h"
#include "vk/descriptor_set.h"

static uint32_t bind_points_of(VkShaderStageFlags stages)
{
    return ((stages & VK_SHADER_STAGE_ALL_GRAPHICS) ? BIT(VK_PIPELINE_BIND_POINT_GRAPHICS) : 0) |
           ((stages & VK_SHADER_STAGE_COMPUTE_BIT) ? BIT(VK_PIPELINE_BIND_POINT_COMPUTE) : 0);
}

static VkShaderStageFlags stages_of(VkPipelineBindPoint bind_point)
{
    return bind_point == VK_PIPELINE_BIND_POINT_COMPUTE ? VK_SHADER_STAGE_COMPUTE_BIT
                                                        : VK_SHADER_STAGE_ALL_GRAPHICS;
}

/* A bind needs no pipeline layout: each set knows its own, and nothing is ever disturbed. */
static inline void bind_sets(struct stream *stream, const VkBindDescriptorSetsInfo *info)
{
    uint32_t offsets_used = 0;
    for (uint32_t i = 0; i < info->descriptorSetCount && info->firstSet + i < MAX_SETS; i++) {
        struct descriptor_set *set = descriptor_set_from_handle(info->pDescriptorSets[i]);
        if (!set)
            continue;
        uint32_t count = set->layout->dynamic_count;
        struct cmd_bind_set *command = stream_append(
            stream, set->layout->per_stage ? OP_BIND_PER_STAGE : OP_BIND_SET,
            SET_DETAIL(bind_points_of(info->stageFlags), info->firstSet + i),
            offsetof(struct cmd_bind_set, dynamic_offsets) + count * sizeof(uint32_t));
        if (!command)
            return;
        command->set = set;
        command->stages = (uint16_t)info->stageFlags;
        command->dynamic_count = (uint16_t)count;
        for (uint32_t j = 0; j < count; j++, offsets_used++)
            command->dynamic_offsets[j] =
                offsets_used < info->dynamicOffsetCount ? info->pDynamicOffsets[offsets_used] : 0;
    }
}

void vkongl_CmdBindDescriptorSets2(VkCommandBuffer handle, const VkBindDescriptorSetsInfo *info)
{
    bind_sets(stream_of(handle), info);
}

void vkongl_CmdBindDescriptorSets(VkCommandBuffer handle, VkPipelineBindPoint bind_point,
                                  VkPipelineLayout layout, uint32_t first_set, uint32_t set_count,
                                  const VkDescriptorSet *sets, uint32_t offset_count,
                                  const uint32_t *offsets)
{
    bind_sets(stream_of(handle), &(VkBindDescriptorSetsInfo){
                                     .stageFlags = stages_of(bind_point),
                                     .firstSet = first_set,
                                     .descriptorSetCount = set_count,
                                     .pDescriptorSets = sets,
                                     .dynamicOffsetCount = offset_count,
                                     .pDynamicOffsets = offsets,
                                 });
}

_Static_assert(sizeof(struct cmd_push_descriptors) +
                           sizeof(struct descriptor[MAX_PUSH_DESCRIPTORS]) <=
                       MAX_SHORT_BYTES &&
                   sizeof(struct cmd_push_constants) + SHADER_MAX_PUSH_BYTES <= MAX_SHORT_BYTES,
               "pushes are short commands");

static inline struct cmd_push_descriptors *reserve_push(struct stream *stream, uint32_t detail,
                                                        uint32_t mask, uint32_t descriptor_bytes,
                                                        uint32_t whole_bytes)
{
    struct cmd_push_descriptors *command =
        stream_reserve(stream, OP_PUSH_DESCRIPTORS, detail, sizeof(*command) + descriptor_bytes);
    command->mask = mask;
    command->whole_bytes = whole_bytes;
    return command;
}

/* Follows a packed push with one that names each descriptor's stages, binding and element. */
NOINLINE static void commit_per_stage(struct stream *stream, const struct set_layout *layout,
                                      const struct cmd_push_descriptors *reserved)
{
    const uint32_t size_bytes = reserved->head.size_bytes;
    stream_commit(stream, &reserved->head);
    if (stream->result != VK_SUCCESS)
        return;
    const struct cmd_push_descriptors *packed = (const void *)(stream->cursor - size_bytes);
    const char *descriptor = packed->descriptors;
    FOR_EACH_BIT (index, packed->mask) {
        for (const struct set_binding *binding = layout->bindings; binding < set_layout_end(layout);
             binding++) {
            uint32_t element = index - binding->offset_bytes / (uint32_t)sizeof(struct descriptor);
            if (element < binding->count)
                STREAM_RECORD(stream, struct cmd_push_per_stage, OP_PUSH_PER_STAGE,
                              packed->head.detail, .stages = binding->stages,
                              .number = binding->number, .element = element,
                              .words = {load_unaligned(descriptor), load_unaligned(descriptor + 8),
                                        load_unaligned(descriptor + 16)});
        }
        descriptor += sizeof(struct descriptor);
    }
}

static inline void push_with_template(struct stream *stream, const struct update_template *template,
                                      uint32_t set, const void *data)
{
    struct cmd_push_descriptors *command =
        reserve_push(stream, SET_DETAIL(BIT(template->bind_point), set), template->push_mask,
                     template->push_bytes, template->whole_bytes);
    const struct pushed_source *source = template->sources;
    const char *end = command->descriptors + template->push_bytes;
    for (char *at = command->descriptors; at < end; at += sizeof(struct descriptor), source++)
        descriptor_write((struct descriptor *)at, (const char *)data + source->offset,
                         source->word_count);
    if (UNLIKELY(template->per_stage_layout))
        commit_per_stage(stream, template->per_stage_layout, command);
    else
        stream_commit(stream, &command->head);
}

void vkongl_CmdPushDescriptorSetWithTemplate2(VkCommandBuffer handle,
                                              const VkPushDescriptorSetWithTemplateInfo *info)
{
    push_with_template(stream_of(handle),
                       update_template_from_handle(info->descriptorUpdateTemplate), info->set,
                       info->pData);
}

void vkongl_CmdPushDescriptorSetWithTemplate(VkCommandBuffer handle,
                                             VkDescriptorUpdateTemplate template,
                                             VkPipelineLayout layout, uint32_t set,
                                             const void *data)
{
    push_with_template(stream_of(handle), update_template_from_handle(template), set, data);
}

static const struct set_layout *pushed_layout(const VkPushDescriptorSetInfo *info)
{
    if (info->layout)
        return pipeline_layout_from_handle(info->layout)->sets[info->set];
    const VkPipelineLayoutCreateInfo *chained =
        FIND_CHAINED(info->pNext, PIPELINE_LAYOUT_CREATE_INFO);
    return set_layout_from_handle(chained->pSetLayouts[info->set]);
}

/* Returns the descriptors that the writes reach. Given a command for them, it fills that too. */
static uint32_t walk_pushed_writes(const VkPushDescriptorSetInfo *info,
                                   const struct set_layout *layout,
                                   struct cmd_push_descriptors *command)
{
    uint32_t mask = 0;
    for (uint32_t i = 0; i < info->descriptorWriteCount; i++) {
        VkDescriptorUpdateTemplateEntry entry;
        const void *data = write_as_entry(&info->pDescriptorWrites[i], &entry);
        struct run_iterator runs = {layout, &entry, info->stageFlags, NULL};
        for (struct update_run run; run_iterator_next(&runs, &run);) {
            mask |= push_run_mask(&run);
            if (command && run.count) {
                run.target_offset =
                    push_index(command->mask, run.target_offset) * sizeof(struct descriptor);
                update_run_apply(&run, command->descriptors, data);
            }
        }
    }
    return mask;
}

void vkongl_CmdPushDescriptorSet2(VkCommandBuffer handle, const VkPushDescriptorSetInfo *info)
{
    const struct set_layout *layout = pushed_layout(info);
    uint32_t mask = walk_pushed_writes(info, layout, NULL);
    const uint32_t size_bytes = bit_count(mask) * sizeof(struct descriptor);
    struct cmd_push_descriptors *command =
        reserve_push(stream_of(handle), SET_DETAIL(bind_points_of(info->stageFlags), info->set),
                     mask, size_bytes, size_bytes == layout->size_bytes ? size_bytes : 0);
    walk_pushed_writes(info, layout, command);
    if (layout->per_stage)
        commit_per_stage(stream_of(handle), layout, command);
    else
        stream_commit(stream_of(handle), &command->head);
}

void vkongl_CmdPushDescriptorSet(VkCommandBuffer handle, VkPipelineBindPoint bind_point,
                                 VkPipelineLayout layout, uint32_t set, uint32_t write_count,
                                 const VkWriteDescriptorSet *writes)
{
    vkongl_CmdPushDescriptorSet2(handle, &(VkPushDescriptorSetInfo){
                                             .stageFlags = stages_of(bind_point),
                                             .layout = layout,
                                             .set = set,
                                             .descriptorWriteCount = write_count,
                                             .pDescriptorWrites = writes,
                                         });
}

void vkongl_CmdPushConstants(VkCommandBuffer handle, VkPipelineLayout layout,
                             VkShaderStageFlags stages, uint32_t offset, uint32_t size,
                             const void *values)
{
    if (UNLIKELY((uint64_t)offset + size > SHADER_MAX_PUSH_BYTES))
        return;
    struct cmd_push_constants *command = stream_reserve(
        stream_of(handle), OP_PUSH_CONSTANTS, SET_DETAIL(bind_points_of(stages), offset),
        offsetof(struct cmd_push_constants, words) + size);
    command->word_count = size / sizeof(uint32_t);
    /* Fixed sizes are copied without a call. */
    size_t at = 0;
    for (; at + 16 <= size; at += 16)
        memcpy((char *)command->words + at, (const char *)values + at, 16);
    for (; at + 4 <= size; at += 4)
        memcpy((char *)command->words + at, (const char *)values + at, 4);
    stream_commit(stream_of(handle), &command->head);
}

void vkongl_CmdPushConstants2(VkCommandBuffer handle, const VkPushConstantsInfo *info)
{
    vkongl_CmdPushConstants(handle, info->layout, info->stageFlags, info->offset, info->size,
                            info->pValues);
}

/* Indirect commands that GL cannot take as they are get a patched copy. One dispatch makes those of
 * all the draws up to the next command that could change them. */
#pragma once

#include "gl/replay/replay_state.h"

/* An indirect command, with its count and its stride made safe. */
struct indirect {
    bool indexed;
    bool is_run;
    uint32_t command_bytes;
    uint32_t max_count; /* 0 if there is nothing to draw */
    uint32_t stride;
    uint64_t size_bytes;
};

static inline struct indirect indirect_of(const struct cmd_draw_indirect *command)
{
    struct indirect indirect = {
        .indexed = command->head.detail, .is_run = command->is_run, .max_count = 1};
    indirect.size_bytes = indirect.stride = indirect.command_bytes =
        indirect.indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    if (!command->max_count || command->commands.size < indirect.command_bytes) {
        indirect.max_count = 0;
    } else if (command->max_count > 1) {
        /* The stride of a single draw may be garbage, and a maximum may lie far past the buffer. */
        indirect.stride = MAX((uint32_t)command->stride, 4);
        indirect.max_count =
            (uint32_t)MIN(command->max_count,
                          (command->commands.size - indirect.command_bytes) / indirect.stride + 1);
        indirect.size_bytes += (uint64_t)(indirect.max_count - 1) * indirect.stride;
    }
    return indirect;
}

/* Where the bound indices start in their GL buffer, which GL's indirect draws know nothing of. */
static inline uint32_t first_index_of(const struct buffer_range *indices, uint32_t index_bytes)
{
    const struct gl_buffer *buffer = indices->buffer;
    if (!buffer || !index_bytes)
        return 0;
    return (uint32_t)((buffer->memory->base + buffer->offset + indices->offset) >>
                      __builtin_ctz(index_bytes));
}

/* Each patched command is followed by a numbered one, whose first instance is the pair's place in
 * the buffer. An instanced vertex input then finds the true bases in the first of the pair. */
#define NUMBERED_OFFSET ((uint32_t)sizeof(VkDrawIndexedIndirectCommand))
#define PATCHED_STRIDE (2 * NUMBERED_OFFSET)

/* Returns the command's patched copy, with no name after a failure. It may borrow the context. The
 * commands after it are patched with it: all of them, or those that GL cannot take. */
struct gl_span replay_patch_indirect(struct gl_replay *replay,
                                     const struct cmd_draw_indirect *command, bool patches_all);

/* Whether the command is patched already, or starts a run of draws that is worth a dispatch. */
bool replay_patching_pays(const struct gl_replay *replay, const struct cmd_draw_indirect *command);
void replay_finish_patches(struct gl_replay *replay);

#include "gl/replay/indirect.h"

#include <stdlib.h>
#include <string.h>

#include "gl/replay/adjacency.h"
#include "gl/replay/draw.h"
#include "gl/replay/indirect_patch.h"
#include "gl/replay/vertex.h"

/* Up to this many commands that the host has at hand are cheaper as direct draws. */
#define FEW_COMMANDS 16

static const void *peek(const struct gl_replay *replay, const struct buffer_range *range,
                        uint64_t size)
{
    return gl_memory_peek(replay->context, range->buffer->memory,
                          range->buffer->offset + range->offset, size);
}

static void read_range(struct gl_replay *replay, const struct buffer_range *range, uint64_t size,
                       void *target)
{
    replay_flush_batch(replay);
    gl_memory_read(replay->context, range->buffer->memory, range->buffer->offset + range->offset,
                   size, target);
}

static void draw_directly(struct gl_replay *replay, const struct indirect *indirect,
                          const char *commands, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++, commands += indirect->stride) {
        VkDrawIndexedIndirectCommand indexed;
        VkDrawIndirectCommand plain;
        struct draw draw;
        const uint32_t index = indirect->is_run ? 0 : i;
        if (indirect->indexed) {
            memcpy(&indexed, commands, sizeof(indexed));
            draw = (struct draw){indexed.indexCount,    indexed.instanceCount, indexed.firstIndex,
                                 indexed.firstInstance, indexed.vertexOffset,  index};
        } else {
            memcpy(&plain, commands, sizeof(plain));
            draw = (struct draw){plain.vertexCount,
                                 plain.instanceCount,
                                 plain.firstVertex,
                                 plain.firstInstance,
                                 0,
                                 index};
        }
        replay_draw(replay, &draw, indirect->indexed, false);
    }
}

/* Returns false unless the commands are in a mapping that no work of the GPU's may still change. */
static bool draw_from_the_mapping(struct gl_replay *replay, const struct cmd_draw_indirect *command,
                                  const struct indirect *indirect)
{
    const char *commands = peek(replay, &command->commands, indirect->size_bytes);
    const void *counted = command->count.buffer ? peek(replay, &command->count, sizeof(uint32_t))
                                                : &indirect->max_count;
    if (!commands || !counted)
        return false;
    uint32_t count;
    memcpy(&count, counted, sizeof(count));
    draw_directly(replay, indirect, commands, MIN(count, indirect->max_count));
    return true;
}

/* The last resort: it waits for the GPU. */
static void draw_after_reading_back(struct gl_replay *replay,
                                    const struct cmd_draw_indirect *command,
                                    const struct indirect *indirect)
{
    uint32_t count = indirect->max_count;
    if (command->count.buffer)
        read_range(replay, &command->count, sizeof(count), &count);
    char *commands = malloc(indirect->size_bytes);
    if (!commands) {
        gl_context_lose(replay->context, "out of host memory");
        return;
    }
    read_range(replay, &command->commands, indirect->size_bytes, commands);
    draw_directly(replay, indirect, commands, MIN(count, indirect->max_count));
    free(commands);
}

/* Whether the shader has to be given the command's base vertex and instance as a vertex input. */
static bool needs_draw_input(const struct gl_caps *caps, uint32_t uses, bool indexed)
{
    if (!GL_HAS(caps, ARB_shader_draw_parameters))
        return uses & (USES_BASE_VERTEX | USES_BASE_INSTANCE | USES_VERTEX_ID_BIAS);
    /* GL's base vertex is 0 in a draw without indices, where Vulkan's is the first vertex. */
    return !indexed && (uses & USES_BASE_VERTEX);
}

static const void *as_pointer(intptr_t offset)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes a buffer offset as a pointer */
    return (const void *)offset;
}

static void bind_commands(struct gl_replay *replay, GLuint buffer)
{
    if (replay->bound_commands != buffer)
        glBindBuffer(GL_DRAW_INDIRECT_BUFFER, buffer);
    replay->bound_commands = buffer;
}

void replay_flush_indirect_batch(struct gl_replay *replay)
{
    struct draw_batch *batch = &replay->batch;
    const void *offset = as_pointer(batch->commands.offset);
    bind_commands(replay, batch->commands.name);
    if (batch->index_type)
        glMultiDrawElementsIndirect(batch->mode, batch->index_type, offset, (GLsizei)batch->count,
                                    (GLsizei)batch->stride);
    else
        glMultiDrawArraysIndirect(batch->mode, offset, (GLsizei)batch->count,
                                  (GLsizei)batch->stride);
    batch->commands.name = batch->count = 0;
}

/* Commands that follow one another evenly in a buffer go to GL as one call. */
static void add_to_batch(struct gl_replay *replay, const struct indirect *indirect,
                         struct gl_span commands)
{
    struct draw_batch *batch = &replay->batch;
    const GLenum index_type = indirect->indexed ? replay_index_type(replay) : 0;
    if (batch->count && batch->commands.name == commands.name && batch->index_type == index_type) {
        const intptr_t distance = commands.offset - batch->commands.offset;
        const intptr_t stride = batch->count > 1 ? (intptr_t)batch->stride : distance;
        if (stride >= (intptr_t)indirect->command_bytes &&
            distance == stride * (intptr_t)batch->count &&
            (indirect->max_count == 1 || stride == (intptr_t)indirect->stride)) {
            batch->stride = (uint32_t)stride;
            batch->count += indirect->max_count;
            return;
        }
    }
    replay_flush_batch(replay);
    batch->mode = replay_primitive_mode(replay);
    batch->index_type = index_type;
    batch->commands = commands;
    batch->stride = indirect->stride;
    batch->count = indirect->max_count;
}

static void draw_counted(struct gl_replay *replay, const struct indirect *indirect,
                         struct gl_span commands, struct gl_span count)
{
    const GLenum mode = replay_primitive_mode(replay);
    const void *offset = as_pointer(commands.offset);
    replay_flush_batch(replay);
    bind_commands(replay, commands.name);
    glBindBuffer(GL_PARAMETER_BUFFER_ARB, count.name);
    if (indirect->indexed)
        glMultiDrawElementsIndirectCountARB(mode, replay_index_type(replay), offset, count.offset,
                                            (GLsizei)indirect->max_count,
                                            (GLsizei)indirect->stride);
    else
        glMultiDrawArraysIndirectCountARB(mode, offset, count.offset, (GLsizei)indirect->max_count,
                                          (GLsizei)indirect->stride);
}

static intptr_t bases_offset(const struct indirect *indirect)
{
    return indirect->indexed ? offsetof(VkDrawIndexedIndirectCommand, vertexOffset)
                             : offsetof(VkDrawIndirectCommand, firstVertex);
}

static void draw_one_by_one(struct gl_replay *replay, struct indirect indirect,
                            struct gl_span commands, bool feeds_input)
{
    const intptr_t bases = bases_offset(&indirect);
    const uint32_t uses = replay_graphics_interface(replay)->uses, count = indirect.max_count;
    indirect.max_count = 1;
    for (uint32_t i = 0; i < count; i++, commands.offset += (intptr_t)indirect.stride) {
        if (uses & USES_DRAW_INDEX)
            replay_set_system_word(replay, SYSTEM_DRAW_INDEX, indirect.is_run ? 0 : i);
        if (!replay_prepare_draw(replay))
            return;
        replay_flush_batch(replay);
        if (feeds_input)
            replay_feed_draw_input(replay, (struct gl_span){commands.name, commands.offset + bases},
                                   0);
        add_to_batch(replay, &indirect, commands);
    }
    replay_flush_batch(replay);
}

static void draw_on_the_gpu(struct gl_replay *replay, const struct cmd_draw_indirect *command,
                            struct indirect indirect, bool feeds_input)
{
    struct gl_context *context = replay->context;
    const uint32_t uses = replay_graphics_interface(replay)->uses;
    const bool lacks_parameters = !GL_HAS(context->caps, ARB_shader_draw_parameters);
    const bool is_one_by_one = indirect.is_run ? uses & (USES_DRAW_INDEX | USES_PRIMITIVE_ID)
                                               : lacks_parameters && (uses & USES_DRAW_INDEX);
    const bool gl_counts = command->count.buffer && !feeds_input && !is_one_by_one &&
                           GL_HAS(context->caps, ARB_indirect_parameters);
    const bool needs_patch = (command->count.buffer && !gl_counts) ||
                             (indirect.indexed && first_index_of(&replay->state.index_buffer,
                                                                 replay->state.index_bytes));
    /* The first instance is free to number the commands where nothing else reads it. */
    const bool is_numbered = feeds_input && lacks_parameters && !is_one_by_one &&
                             !replay_has_instanced_input(replay) &&
                             (needs_patch || replay_patching_pays(replay, command));

    struct gl_span commands;
    if (needs_patch || is_numbered) {
        commands = replay_patch_indirect(replay, command, is_numbered && !needs_patch);
        indirect.stride = PATCHED_STRIDE;
    } else {
        commands = gl_buffer_use(context, command->commands.buffer, command->commands.offset,
                                 indirect.size_bytes, false);
    }
    if (UNLIKELY(replay->is_shadowed))
        replay_use_vertex_memory(replay, NULL, indirect.indexed);
    if (uses & USES_DRAW_PARAMETERS) {
        for (uint32_t word = SYSTEM_BASE_VERTEX; word <= SYSTEM_VERTEX_ID_BIAS; word++)
            replay_set_system_word(replay, word, 0);
        if (!feeds_input)
            replay_stop_draw_input(replay);
    }
    if (!commands.name || !replay_prepare_draw(replay))
        return;

    if (is_numbered) {
        replay_feed_draw_input(replay, (struct gl_span){commands.name, bases_offset(&indirect)},
                               PATCHED_STRIDE);
        commands.offset += NUMBERED_OFFSET;
    }
    if (!is_numbered && (feeds_input || is_one_by_one)) {
        draw_one_by_one(replay, indirect, commands, feeds_input);
    } else if (gl_counts) {
        draw_counted(replay, &indirect, commands,
                     gl_buffer_use(context, command->count.buffer, command->count.offset,
                                   sizeof(uint32_t), false));
    } else {
        add_to_batch(replay, &indirect, commands);
        if (uses & (USES_DRAW_INDEX | USES_PRIMITIVE_ID))
            replay_flush_batch(replay);
    }
}

void replay_draw_indirect(struct gl_replay *replay, const struct cmd_draw_indirect *command)
{
    const struct indirect indirect = indirect_of(command);
    if (!replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline || !indirect.max_count)
        return;
    const bool feeds_input = needs_draw_input(
        replay->context->caps, replay_graphics_interface(replay)->uses, indirect.indexed);
    const bool gl_cannot = (indirect.indexed && !replay->state.index_buffer.buffer) ||
                           (feeds_input && !replay_can_feed_draw_input(replay)) ||
                           replay_captures_adjacency(replay);

    /* The host reads a card's own memory slowly, and a shadow is best compared only where it is
     * read. */
    const bool host_is_cheaper =
        (command->commands.buffer->memory->kind != MEMORY_MAPPED_VIDEO &&
         (indirect.max_count <= FEW_COMMANDS || indirect.is_run || feeds_input)) ||
        (replay->is_shadowed && replay_has_large_shadowed_input(replay, indirect.indexed));
    if ((host_is_cheaper || gl_cannot) && draw_from_the_mapping(replay, command, &indirect))
        return;
    if (gl_cannot)
        draw_after_reading_back(replay, command, &indirect);
    else
        draw_on_the_gpu(replay, command, indirect, feeds_input);
}

#include <stdlib.h>
#include <string.h>

#include "gl/replay/draw.h"
#include "gl/replay/indirect.h"
#include "gl/replay/vertex.h"
#include "gl/resource/link.h"
#include "gl/resource/query.h"
#include "shaders/patch_indirect_comp.h"

#define PATCH_GROUP_SIZE 64
#define MAX_PATCH_GROUPS 1024

struct indirect {
    bool indexed;
    uint32_t command_bytes;
    uint32_t max_count;
    uint32_t stride;
    uint64_t size_bytes;
    struct gl_span commands;
    struct gl_span count; /* no name where there is no count buffer */
};

static bool needs_the_host(const struct gl_replay *replay, uint32_t uses, bool indexed)
{
    if (!GL_HAS(replay->context->caps, ARB_shader_draw_parameters) &&
        (uses & (USES_BASE_VERTEX | USES_BASE_INSTANCE | USES_DRAW_INDEX)))
        return true;
    /* GL's base vertex is 0 in a draw without indices, where Vulkan's is the first vertex. */
    if (indexed ? !replay->state.index_buffer.buffer : (uses & USES_BASE_VERTEX) != 0)
        return true;
    return replay->is_shadowed && replay_has_large_shadowed_input(replay, indexed);
}

static void read_range(struct gl_replay *replay, const struct buffer_range *range, uint64_t size,
                       void *target)
{
    gl_memory_read(replay->context, range->buffer->memory, range->buffer->offset + range->offset,
                   size, target);
}

static void draw_from_the_host(struct gl_replay *replay, const struct cmd_draw_indirect *command,
                               const struct indirect *indirect)
{
    uint32_t count = indirect->max_count;
    if (command->count.buffer)
        read_range(replay, &command->count, sizeof(count), &count);
    count = MIN(count, indirect->max_count);
    if (!count)
        return;

    uint64_t size_bytes = (uint64_t)(count - 1) * indirect->stride + indirect->command_bytes;
    char *commands = malloc(size_bytes);
    if (!commands) {
        gl_context_lose(replay->context, "out of host memory");
        return;
    }
    read_range(replay, &command->commands, size_bytes, commands);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t words[5] = {0};
        memcpy(words, commands + (size_t)i * indirect->stride, indirect->command_bytes);
        const struct draw draw = {
            .count = words[0],
            .instance_count = words[1],
            .first = words[2],
            .vertex_offset = indirect->indexed ? (int32_t)words[3] : 0,
            .first_instance = words[indirect->indexed ? 4 : 3],
            .draw_index = i,
        };
        replay_draw(replay, &draw, indirect->indexed);
    }
    free(commands);
}

/* Returns the word at which the span starts in the binding. */
static GLuint bind_words(const struct gl_replay *replay, GLuint index, struct gl_span span,
                         uint64_t size_bytes)
{
    GLintptr lead = span.offset % replay->context->caps->limits.storage_alignment;
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, index, span.name, span.offset - lead,
                      lead + (GLsizeiptr)size_bytes);
    return (GLuint)lead / 4;
}

static void patch_commands(struct gl_replay *replay, struct indirect *indirect,
                           uint32_t first_index)
{
    if (!replay->patch_program) {
        const char *const sources[STAGE_COUNT] = {[STAGE_COMPUTE] = patch_indirect_comp};
        replay->patch_program = gl_context_link(replay->context, sources);
        glCreateBuffers(1, &replay->patched_commands);
    }
    gl_counting_pause(replay->context);
    gl_slots_forget(&replay->slots);
    replay->dirty |= DIRTY_SHADERS;

    /* New storage each time, so that this need not wait for the draw that read the last. */
    GLsizeiptr patched_bytes = (GLsizeiptr)indirect->max_count * indirect->command_bytes;
    glNamedBufferData(replay->patched_commands, patched_bytes, NULL, GL_STREAM_COPY);
    GLuint first = bind_words(replay, 0, indirect->commands, indirect->size_bytes);
    GLuint count = bind_words(
        replay, 1, indirect->count.name ? indirect->count : indirect->commands, sizeof(uint32_t));
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 2, replay->patched_commands);

    glUseProgram(replay->patch_program);
    glUniform4ui(0, first, indirect->stride / 4, indirect->count.name ? count : UINT32_MAX,
                 indirect->command_bytes / 4);
    glUniform2ui(1, indirect->max_count, first_index);
    glDispatchCompute(
        (GLuint)MIN(div_round_up(indirect->max_count, PATCH_GROUP_SIZE), MAX_PATCH_GROUPS), 1, 1);
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT);

    indirect->commands = (struct gl_span){replay->patched_commands, 0};
    indirect->stride = indirect->command_bytes;
}

static void draw_from_gl(struct gl_replay *replay, const struct indirect *indirect)
{
    GLenum mode = replay_primitive_mode(replay);
    GLenum type = replay_index_type(replay);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes a buffer offset as a pointer */
    const void *offset = (const void *)indirect->commands.offset;
    GLsizei count = (GLsizei)indirect->max_count;
    GLsizei stride = (GLsizei)indirect->stride;

    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, indirect->commands.name);
    if (indirect->count.name)
        glBindBuffer(GL_PARAMETER_BUFFER_ARB, indirect->count.name);
    if (indirect->count.name && indirect->indexed)
        glMultiDrawElementsIndirectCountARB(mode, type, offset, indirect->count.offset, count,
                                            stride);
    else if (indirect->count.name)
        glMultiDrawArraysIndirectCountARB(mode, offset, indirect->count.offset, count, stride);
    else if (indirect->indexed)
        glMultiDrawElementsIndirect(mode, type, offset, count, stride);
    else
        glMultiDrawArraysIndirect(mode, offset, count, stride);
}

void replay_draw_indirect(struct gl_replay *replay, const struct cmd_draw_indirect *command)
{
    struct gl_context *context = replay->context;
    const struct gl_pipeline *pipeline =
        replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline;
    struct indirect indirect = {.indexed = command->head.detail};
    indirect.command_bytes =
        indirect.indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    if (!pipeline || !command->max_count || command->commands.size < indirect.command_bytes)
        return;

    /* The stride of a single draw may be garbage, and a maximum may lie far past the buffer. */
    indirect.stride = command->max_count > 1 ? MAX(command->stride, 4) : indirect.command_bytes;
    indirect.max_count =
        (uint32_t)MIN(command->max_count,
                      (command->commands.size - indirect.command_bytes) / indirect.stride + 1);
    indirect.size_bytes =
        (uint64_t)(indirect.max_count - 1) * indirect.stride + indirect.command_bytes;
    if (needs_the_host(replay, pipeline->program->shader.interface.uses, indirect.indexed)) {
        draw_from_the_host(replay, command, &indirect);
        return;
    }

    indirect.commands = gl_buffer_use(context, command->commands.buffer, command->commands.offset,
                                      indirect.size_bytes, false);
    if (command->count.buffer)
        indirect.count = gl_buffer_use(context, command->count.buffer, command->count.offset,
                                       sizeof(uint32_t), false);
    if (replay->is_shadowed)
        replay_use_vertex_memory(replay, NULL, indirect.indexed);

    const struct buffer_range *indices = &replay->state.index_buffer;
    intptr_t index_offset =
        indirect.indexed ? gl_buffer_use(context, indices->buffer, indices->offset, 0, false).offset
                         : 0;
    bool emulate_count = indirect.count.name && !GL_HAS(context->caps, ARB_indirect_parameters);
    if (index_offset || emulate_count)
        patch_commands(replay, &indirect,
                       index_offset ? (uint32_t)(index_offset / replay->state.index_bytes) : 0);
    if (emulate_count)
        indirect.count.name = 0;

    for (uint32_t word = SYSTEM_BASE_VERTEX; word <= SYSTEM_DRAW_INDEX; word++)
        replay_set_system_word(replay, word, 0);
    if (replay_prepare(replay, VK_PIPELINE_BIND_POINT_GRAPHICS))
        draw_from_gl(replay, &indirect);
}

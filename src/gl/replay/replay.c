#include "gl/replay/replay.h"
#include "gl/replay/address_windows.h"
#include "gl/replay/barrier.h"
#include "gl/replay/bindless_table.h"
#include "gl/replay/draw.h"
#include "gl/replay/gather.h"
#include "gl/replay/indirect.h"
#include "gl/replay/label.h"
#include "gl/replay/queries.h"
#include "gl/replay/queue.h"
#include "gl/replay/rendering.h"
#include "gl/replay/sets.h"
#include "gl/replay/state.h"
#include "gl/replay/streak.h"
#include "gl/replay/vertex.h"
#include "gl/resource/shadow.h"
#include "gl/transfer/commands.h"

#include <stdlib.h>
#include <string.h>

#include "gl/replay/captures.h"
#include "gl/replay/indirect_patch.h"
#include "gl/resource/capture.h"
#include "gl/resource/condition.h"
#include "util/log.h"

VkResult gl_replay_init(struct gl_context *context)
{
    struct gl_replay *replay = context->replay = calloc(1, sizeof(*replay));
    if (!replay)
        return OUT_OF_HOST_MEMORY();
    replay->context = context;
    const struct gl_limits *limits = &context->caps->limits;
    replay->block_rules[SLOT_UNIFORM_BLOCK] = (struct block_rules){
        (uint32_t)limits->uniform_alignment, 16, context->caps->shader.uniform_block_bytes};
    replay->block_rules[SLOT_STORAGE_BLOCK] = (struct block_rules){
        (uint32_t)limits->storage_alignment, 4, (uint64_t)limits->storage_block_bytes};
    replay->fetch_sampler.state.max_lod = VK_LOD_CLAMP_NONE;

    glCreateVertexArrays(1, &replay->vertex_array);
    glCreateFramebuffers(1, &replay->rendering.framebuffer);
    glCreateFramebuffers(1, &replay->rendering.layer_framebuffer);
    /* With a size, it stays complete when everything is detached. */
    glNamedFramebufferParameteri(replay->rendering.framebuffer, GL_FRAMEBUFFER_DEFAULT_WIDTH, 1);
    glNamedFramebufferParameteri(replay->rendering.framebuffer, GL_FRAMEBUFFER_DEFAULT_HEIGHT, 1);
    return VK_SUCCESS;
}

/* The GL objects go with the context. */
void gl_replay_finish(struct gl_context *context)
{
    gl_bindless_sweep_tables(context, true);
    gl_sampler_release(context, &context->replay->fetch_sampler);
    replay_finish_patches(context->replay);
    gl_gather_finish(&context->replay->detours.gather);
    replay_finish_windows(context->replay);
    free(context->replay);
    context->replay = NULL;
}

void gl_replay_begin(struct gl_context *context)
{
    context->replay->is_shadowed =
        context->shadows.count || QUIRK(context->caps, one_texture_for_each_buffer);
    gl_shadows_begin_round(context);
    context->epoch++;
    replay_forget_gl_state(context->replay);
}

void gl_replay_end(struct gl_context *context)
{
    struct gl_replay *replay = context->replay;
    /* Semaphores and fences are full memory dependencies, and have no commands of their own. */
    replay_barrier(replay, VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT);
    gl_slots_delete_buffer_textures(&replay->slots);
    gl_bindless_sweep_tables(context, false);
    replay_detach_all(replay);
    replay_unbind_vertex_buffers(replay);
}

static void complete_event(struct gl_context *context, const struct gl_completion *completion)
{
    ((struct gl_event *)completion->object)->is_set = completion->value;
}

static void set_event(struct gl_replay *replay, const struct cmd_event *command)
{
    command->event->is_set_by_device = command->head.detail;
    gl_queue_on_completion(replay->context, (struct gl_completion){complete_event, command->event,
                                                                   command->head.detail});
}

static void wait_for_event(struct gl_replay *replay, const struct cmd_event *command)
{
    /* A shadow has to be compared again in any case: the host may have written just before. */
    if (!command->event->is_set_by_device && (!command->event->is_set || replay->is_shadowed))
        gl_queue_wait_for_host(replay->context, command->event);
}

static void begin_condition(struct gl_context *context, const struct cmd_bind_buffer *command)
{
    const struct buffer_range *word = &command->range;
    gl_condition_begin(context,
                       gl_buffer_use(context, word->buffer, word->offset, word->size, false),
                       command->head.detail);
}

/* The commands that call GL, and so end a batch of draws. Returns the command to go on after. */
static const struct command *run_action(struct gl_replay *replay, const struct command *command)
{
    const void *typed = command;
    replay_flush_batch(replay);
    gl_condition_apply(replay->context, false);
    replay_scatter(replay);
    switch (command->opcode) {
    case OP_DRAW_BYTE_COUNT:
        replay_draw_byte_count(replay, typed);
        break;
    case OP_BIND_CAPTURE_BUFFER:
        replay_bind_capture_buffer(replay, typed);
        break;
    case OP_BEGIN_CAPTURE:
        replay_begin_capture(replay, typed);
        break;
    case OP_END_CAPTURE:
        replay_end_capture(replay, typed);
        break;
    case OP_BEGIN_CONDITION:
        begin_condition(replay->context, typed);
        break;
    case OP_END_CONDITION:
        gl_condition_end(replay->context);
        break;
    case OP_DISPATCH:
        replay_dispatch(replay, typed);
        break;
    case OP_DISPATCH_INDIRECT:
        replay_dispatch_indirect(replay, typed);
        break;
    case OP_BEGIN_RENDERING:
        replay_begin_rendering(replay, typed);
        break;
    case OP_END_RENDERING:
        return replay_end_rendering(replay, command);
    case OP_CLEAR_ATTACHMENT:
        replay_clear_attachment(replay, typed);
        break;
    case OP_TRANSFER:
        gl_transfer_replay(replay->context, command);
        break;
    case OP_BARRIER:
        replay_barrier(replay, ((const struct cmd_barrier *)command)->later_access);
        break;
    case OP_SET_EVENT:
        set_event(replay, typed);
        break;
    case OP_WAIT_EVENT:
        wait_for_event(replay, typed);
        break;
    case OP_COPY_QUERIES:
        replay_copy_queries(replay, typed);
        break;
    case OP_LABEL:
        replay_label(replay, typed);
        break;
    default:
        replay_query(replay, typed);
    }
    return command;
}

static void bind_buffer(struct gl_replay *replay, struct buffer_range *bound,
                        const struct cmd_bind_buffer *command, uint32_t dirty)
{
    if (bound->buffer != command->range.buffer || bound->offset != command->range.offset ||
        bound->size != command->range.size) {
        *bound = command->range;
        replay->dirty |= dirty;
    }
}

static void bind_index_buffer(struct gl_replay *replay, const struct cmd_bind_buffer *command)
{
    bind_buffer(replay, &replay->state.index_buffer, command, DIRTY_INDEX_BUFFER);
    if (replay->state.index_bytes != command->head.detail || !command->range.buffer) {
        replay->dirty |= DIRTY_INDEX_BUFFER;
        replay->batch.open_to = OP_END;
    }
    replay->state.index_bytes = command->head.detail;
}

/* Returns the command to go on after. */
static ALWAYS_INLINE const struct command *
run_draw(struct gl_replay *replay, const struct cmd_draw *command, enum opcode opcode)
{
    const bool is_last = command_after(&command->head)->opcode != opcode;
    return replay_draw(replay, &command->draw, opcode == OP_DRAW_INDEXED, is_last)
               ? replay_streak(replay, &command->head)
               : &command->head;
}

/* NOLINTNEXTLINE(misc-no-recursion): secondary command buffers do not nest */
static void run_stream(struct gl_replay *replay, const struct command *command)
{
    for (; command->opcode != OP_END; command = command_next(command)) {
        const void *typed = command;
        command_prefetch(command);
        switch (command->opcode) {
        case OP_DRAW:
            command = run_draw(replay, typed, OP_DRAW);
            break;
        case OP_DRAW_INDEXED:
            command = run_draw(replay, typed, OP_DRAW_INDEXED);
            break;
        case OP_DRAW_INDIRECT:
            replay_draw_indirect(replay, typed);
            break;
        case OP_PUSH_DESCRIPTORS:
            AT_BIND_POINTS(push_descriptors_at, replay, command, typed);
            break;
        case OP_PUSH_PER_STAGE:
            replay_push_per_stage(replay, typed);
            break;
        case OP_BIND_SET:
            AT_BIND_POINTS(bind_set_at, replay, command, typed);
            break;
        case OP_BIND_PER_STAGE:
            replay_bind_per_stage(replay, typed);
            break;
        case OP_PUSH_CONSTANTS:
            AT_BIND_POINTS(push_constants_at, replay, command, typed);
            break;
        case OP_BIND_PIPELINE:
            replay_bind_pipeline(replay, typed);
            break;
        case OP_SET_STATE:
            replay_set_state(replay, typed);
            break;
        case OP_BIND_VERTEX_BUFFER:
            bind_buffer(replay, &replay->state.vertex_buffers[command->detail], typed,
                        BIT(GROUP_VERTEX_BUFFERS));
            break;
        case OP_BIND_INDEX_BUFFER:
            bind_index_buffer(replay, typed);
            break;
        case OP_DATA:
            break;
        case OP_EXECUTE:
            run_stream(replay, ((const struct cmd_link *)command)->target);
            break;
        default:
            command = run_action(replay, command);
        }
    }
}

void gl_replay_stream(struct gl_context *context, const struct command *first)
{
    struct gl_replay *replay = context->replay;
    memset(&replay->state, 0, sizeof(replay->state));
    replay->dirty = DIRTY_GRAPHICS | DIRTY_SHADERS;
    run_stream(replay, first);
    replay_flush_batch(replay);
    gl_capture_stop(context, false);
    gl_condition_end(context);
    context->capture.is_begun = false;
    memset(context->capture.buffers, 0, sizeof(context->capture.buffers));
    replay_scatter(replay);
}

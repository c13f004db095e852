#include "gl/replay/draw.h"
#include "gl/replay/address_windows.h"
#include "gl/replay/adjacency.h"
#include "gl/replay/barrier.h"
#include "gl/replay/descriptors.h"
#include "gl/replay/gather.h"
#include "gl/replay/indirect.h"
#include "gl/replay/indirect_patch.h"
#include "gl/replay/push_ring.h"
#include "gl/replay/state.h"
#include "gl/replay/vertex.h"
#include "gl/resource/capture.h"
#include "gl/resource/condition.h"
#include "gl/resource/query.h"

static ALWAYS_INLINE void upload_words(struct gl_replay *replay, const struct gl_program *program,
                                       enum word_array array, const uint32_t *words)
{
    const GLint location = program->word_locations[array];
    const uint32_t count = program->shader.interface.vec4_count[array];
    if (location >= 0 && (replay->dirty & DIRTY_WORDS << array) &&
        take_words(program->words[array], words, 4 * (size_t)count))
        glUniform4uiv(location, (GLsizei)count, words);
}

static bool needs_push_block(const struct gl_replay *replay, const struct gl_program *program)
{
    return (replay->dirty & DIRTY_PUSHES) && program->shader.interface.push_block != SHADER_NONE;
}

static void fill_slots(struct gl_replay *replay, const struct bind_point *point)
{
    const struct gl_pipeline *pipeline = point->pipeline;
    if ((replay->dirty & DIRTY_ALL_SETS) && pipeline->plain_sets && !replay->is_shadowed)
        replay_rebind_sets(replay, point);
    if (replay->dirty & DIRTY_ALL_SETS)
        replay_resolve_descriptors(replay);
    if (needs_push_block(replay, pipeline->program))
        replay_bind_pushes(replay, &pipeline->program->shader.interface);
}

/* Links the program again if a descriptor needs the code that it left out. */
NOINLINE static void meet_rare_params(struct gl_replay *replay, struct gl_program *program)
{
    const struct shader_slot *slots = program->shader.slots;
    for (uint32_t i = 0; i < program->shader.interface.slot_count; i++) {
        if (slots[i].source == SOURCE_IMAGE_VIEW && slots[i].param != SHADER_NONE &&
            (replay->params[slots[i].param] & program->dead_params)) {
            gl_program_add_rare_code(replay->context, program);
            replay->dirty |= DIRTY_PROGRAM | DIRTY_ALL_WORDS;
            return;
        }
    }
}

static inline void emit_graphics(struct gl_replay *replay)
{
    if (replay->dirty & DIRTY_FRAMEBUFFER)
        glBindFramebuffer(GL_FRAMEBUFFER, replay->rendering.framebuffer);
    if (replay->dirty & DIRTY_GROUPS)
        replay_emit_state(replay, replay->dirty & DIRTY_GROUPS);
    if (replay->dirty & DIRTY_INDEX_BUFFER)
        replay_emit_index_buffer(replay);
    replay->dirty &= ~DIRTY_GRAPHICS;
}

static inline void use_program(struct gl_replay *replay, const struct gl_program *program)
{
    if (UNLIKELY(replay->context->capture.is_begun))
        gl_capture_stop(replay->context, true);
    glUseProgram(program->used_name);
}

static void start_capture(struct gl_replay *replay)
{
    static const GLenum modes[] = {[CAPTURE_POINTS] = GL_POINTS,
                                   [CAPTURE_LINES] = GL_LINES,
                                   [CAPTURE_TRIANGLES] = GL_TRIANGLES};
    const struct shader_capture *layout = &replay_graphics_interface(replay)->capture;
    gl_capture_start(replay->context, layout,
                     modes[rasterized_primitive(layout, replay->state.graphics.topology)]);
}

/* Gives GL all that is dirty, once the slots are filled. */
static ALWAYS_INLINE void emit_changes(struct gl_replay *replay, const struct bind_point *point,
                                       bool graphics)
{
    struct gl_program *program = point->pipeline->program;
    if (replay->slots.changed_kinds)
        gl_slots_flush(replay->context->caps, &replay->slots);
    if (UNLIKELY(program->dead_params & replay->image_params) &&
        (replay->dirty & (DIRTY_PROGRAM | DIRTY_WORDS << WORDS_PARAMS)))
        meet_rare_params(replay, program);
    if (graphics && (replay->dirty & DIRTY_GRAPHICS))
        emit_graphics(replay);
    if (replay->dirty & DIRTY_PROGRAM)
        use_program(replay, program);
    upload_words(replay, program, WORDS_PUSH, point->push_constants);
    upload_words(replay, program, WORDS_SYSTEM, replay->system);
    upload_words(replay, program, WORDS_PARAMS, replay->params);
    replay->dirty &= ~DIRTY_SHADERS;
}

bool replay_catch_up(struct gl_replay *replay)
{
    struct bind_point *point = &replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS];
    const struct gl_program *program = point->pipeline->program;
    if (replay->dirty & (DIRTY_ALL_SETS | BIT(GROUP_ASSEMBLY)))
        return false;
    if (needs_push_block(replay, program) &&
        !replay_bind_pushes_in_chunk(replay, point, &program->shader.interface))
        return false;
    batch_empty(&replay->batch);
    emit_changes(replay, point, true);
    return true;
}

bool replay_prepare(struct gl_replay *replay, uint32_t bind_point)
{
    const struct gl_pipeline *pipeline = replay->state.points[bind_point].pipeline;
    bool graphics = bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS;
    if (UNLIKELY(!pipeline || (graphics && !replay->rendering.begun)))
        return false;
    replay_scatter(replay);
    if (UNLIKELY(replay->context->was_borrowed))
        replay_forget_gl_state(replay);
    if (replay->active_point != bind_point) {
        replay->active_point = bind_point;
        replay->dirty |= DIRTY_SHADERS;
    }

    if (UNLIKELY(uses_windows(pipeline)))
        replay_place_windows(replay, pipeline);
    /* Descriptors go first, since acquiring one may disturb everything else. */
    fill_slots(replay, &replay->state.points[bind_point]);
    emit_changes(replay, &replay->state.points[bind_point], graphics);

    if (UNLIKELY(replay->context->counting.is_paused))
        gl_counting_resume(replay->context);
    gl_condition_apply(replay->context, true);
    if (UNLIKELY(replay->context->capture.is_begun) && graphics && !replay->context->capture.layout)
        start_capture(replay);
    if (UNLIKELY(pipeline->reads_attachments) && replay->rendering.may_feed_back)
        replay_order_feedback(replay);
    if (pipeline->writes_memory)
        replay_before_shader_writes(replay);
    /* A table that could not be built holds handles that GL must not be given. */
    return !replay->context->is_lost;
}

static void draw_alone(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    GLenum mode = replay_primitive_mode(replay);
    if (!indexed) {
        glDrawArraysInstancedBaseInstance(mode, (GLint)draw->first, (GLsizei)draw->count,
                                          (GLsizei)draw->instance_count, draw->first_instance);
        return;
    }

    bool null_indices = !replay->state.index_buffer.buffer;
    if (null_indices)
        replay_bind_zero_indices(replay, draw->count);
    glDrawElementsInstancedBaseVertexBaseInstance(
        mode, (GLsizei)draw->count, replay_index_type(replay),
        null_indices ? NULL : replay_index_pointer(replay, draw->first),
        (GLsizei)draw->instance_count, draw->vertex_offset, draw->first_instance);
}

/* The shader adds these to GL's built-ins, so each makes up for what GL leaves out. */
void replay_set_draw_parameters(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    const uint32_t uses = replay_graphics_interface(replay)->uses;
    bool native = GL_HAS(replay->context->caps, ARB_shader_draw_parameters);
    uint32_t base_vertex = !indexed ? draw->first : native ? 0 : (uint32_t)draw->vertex_offset;
    if (uses & USES_BASE_VERTEX)
        replay_set_system_word(replay, SYSTEM_BASE_VERTEX, base_vertex);
    if (uses & USES_BASE_INSTANCE)
        replay_set_system_word(replay, SYSTEM_BASE_INSTANCE, native ? 0 : draw->first_instance);
    if (uses & USES_DRAW_INDEX)
        replay_set_system_word(replay, SYSTEM_DRAW_INDEX, draw->draw_index);
    if (uses & USES_VERTEX_ID_BIAS) {
        const bool adds = indexed && QUIRK(replay->context->caps, vertex_ids_add_the_first_index);
        const uint32_t first =
            first_index_of(&replay->state.index_buffer, replay->state.index_bytes) + draw->first;
        replay_set_system_word(replay, SYSTEM_VERTEX_ID_BIAS, adds ? -first : 0);
    }
    replay_stop_draw_input(replay);
}

void replay_draw_anew(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    const struct gl_pipeline *pipeline =
        replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline;
    if (UNLIKELY(!pipeline || !draw->count || !draw->instance_count))
        return;
    uint32_t uses = pipeline->program->shader.interface.uses;
    if (uses & USES_DRAW_PARAMETERS)
        replay_set_draw_parameters(replay, draw, indexed);
    if (UNLIKELY(replay->is_shadowed))
        replay_use_vertex_memory(replay, draw, indexed);

    if (!replay_prepare_draw(replay))
        return;

    /* A multi-draw counts up the draw index and in Mesa the primitive id. */
    if (replay_captures_adjacency(replay)) {
        replay_draw_without_adjacency(replay, draw, indexed);
    } else if (draw_is_single(draw) && !(uses & (USES_DRAW_INDEX | USES_PRIMITIVE_ID)) &&
               (!indexed || replay->state.index_buffer.buffer)) {
        replay_add_to_batch(replay, draw, indexed);
    } else {
        replay_flush_batch(replay);
        draw_alone(replay, draw, indexed);
        if ((uses & USES_PRIMITIVE_ID) && QUIRK(replay->context->caps, draws_are_joined))
            glMemoryBarrier(GL_UNIFORM_BARRIER_BIT);
    }
}

static bool prepare_dispatch(struct gl_replay *replay, const uint32_t base[3])
{
    for (uint32_t axis = 0; axis < 3; axis++)
        replay_set_system_word(replay, SYSTEM_BASE_GROUP + axis, base[axis]);
    return replay_prepare(replay, VK_PIPELINE_BIND_POINT_COMPUTE);
}

void replay_dispatch(struct gl_replay *replay, const struct cmd_dispatch *command)
{
    if (prepare_dispatch(replay, command->base))
        glDispatchCompute(command->count[0], command->count[1], command->count[2]);
}

void replay_dispatch_indirect(struct gl_replay *replay, const struct cmd_dispatch_indirect *command)
{
    if (!prepare_dispatch(replay, (uint32_t[3]){0}))
        return;
    struct gl_span counts = gl_buffer_use(replay->context, command->counts.buffer,
                                          command->counts.offset, command->counts.size, false);
    glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, counts.name);
    glDispatchComputeIndirect(counts.offset);
}

#include "gl/replay/draw.h"
#include "gl/replay/address_windows.h"
#include "gl/replay/adjacency.h"
#include "gl/replay/barrier.h"
#include "gl/replay/descriptors.h"
#include "gl/replay/gather.h"
#include "gl/replay/indirect.h"
#include "gl/replay/indirect_patch.h"
#include "gl/replay/push_ring.h"
#include "gl/replay/rebind.h"
#include "gl/replay/state.h"
#include "gl/replay/vertex.h"
#include "gl/resource/capture.h"
#include "gl/resource/condition.h"
#include "gl/resource/query.h"

static void upload_words(struct gl_replay *replay, const struct gl_program *program)
{
    const uint32_t *const words[WORD_ARRAY_COUNT] = {
        [WORDS_PUSH] = replay->state.points[replay->active_point].push_constants,
        [WORDS_SYSTEM] = replay->system,
        [WORDS_PARAMS] = replay->params,
    };
    FOR_EACH_BIT (array, (replay->dirty & DIRTY_ALL_WORDS) / DIRTY_WORDS) {
        const uint32_t count = program->shader.interface.vec4_count[array];
        if (program->word_locations[array] >= 0 &&
            take_words(program->words[array], words[array], 4 * count))
            glUniform4uiv(program->word_locations[array], (GLsizei)count, words[array]);
    }
}

static void fill_slots(struct gl_replay *replay, const struct shader_interface *interface)
{
    if (replay->dirty & DIRTY_ALL_SETS) {
        replay_rebind(replay);
        replay_flush_batch(replay);
    }
    const bool places_pushes =
        (replay->dirty & DIRTY_WORDS << WORDS_PUSH) && interface->push_block != SHADER_NONE;
    if (!places_pushes && !(replay->dirty & DIRTY_ALL_SETS))
        return;
    if (replay->dirty & DIRTY_ALL_SETS)
        replay_resolve_descriptors(replay);
    if ((replay->dirty & DIRTY_WORDS << WORDS_PUSH) && interface->push_block != SHADER_NONE) {
        replay_bind_pushes(replay, interface);
        replay->dirty &= ~(uint32_t)(DIRTY_WORDS << WORDS_PUSH);
    }
    gl_slots_flush(replay->context, &replay->slots);
}

/* Links the program again if a descriptor needs the code that it left out. */
static void meet_rare_params(struct gl_replay *replay, struct gl_program *program)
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

static void emit_graphics(struct gl_replay *replay)
{
    if (replay->dirty & DIRTY_FRAMEBUFFER)
        glBindFramebuffer(GL_FRAMEBUFFER, replay->rendering.framebuffer);
    if (replay->dirty & DIRTY_GROUPS)
        replay_emit_state(replay, replay->dirty & DIRTY_GROUPS);
    if (replay->dirty & DIRTY_INDEX_BUFFER)
        replay_emit_index_buffer(replay);
    replay->dirty &= ~DIRTY_GRAPHICS;
}

static void use_program(struct gl_replay *replay, const struct gl_program *program)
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
    if (replay->dirty & DIRTY_REBINDABLE)
        fill_slots(replay, &pipeline->program->shader.interface);
    if ((replay->dirty & (DIRTY_PROGRAM | DIRTY_WORDS << WORDS_PARAMS)) &&
        pipeline->program->dead_params)
        meet_rare_params(replay, pipeline->program);
    if (graphics && (replay->dirty & DIRTY_GRAPHICS))
        emit_graphics(replay);
    if (replay->dirty & DIRTY_PROGRAM)
        use_program(replay, pipeline->program);
    if (replay->dirty & DIRTY_ALL_WORDS)
        upload_words(replay, pipeline->program);
    replay->dirty &= ~DIRTY_SHADERS;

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

static const struct topology_info {
    GLenum mode;
    uint32_t list_vertices; /* of each primitive; 0 for strips, fans and patches */
} topologies[] = {
    [VK_PRIMITIVE_TOPOLOGY_POINT_LIST] = {GL_POINTS, 1},
    [VK_PRIMITIVE_TOPOLOGY_LINE_LIST] = {GL_LINES, 2},
    [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP] = {GL_LINE_STRIP, 0},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST] = {GL_TRIANGLES, 3},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP] = {GL_TRIANGLE_STRIP, 0},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN] = {GL_TRIANGLE_FAN, 0},
    [VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY] = {GL_LINES_ADJACENCY, 4},
    [VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY] = {GL_LINE_STRIP_ADJACENCY, 0},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY] = {GL_TRIANGLES_ADJACENCY, 6},
    [VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY] = {GL_TRIANGLE_STRIP_ADJACENCY, 0},
    [VK_PRIMITIVE_TOPOLOGY_PATCH_LIST] = {GL_PATCHES, 0},
};

static const struct topology_info *current_topology(const struct gl_replay *replay)
{
    return &topologies[MIN(replay->state.graphics.topology, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST)];
}

GLenum replay_primitive_mode(const struct gl_replay *replay)
{
    return current_topology(replay)->mode;
}

static inline void draw_part(const struct draw_batch *batch, uint32_t first, uint32_t end)
{
    const GLsizei count = (GLsizei)(end - first);
    if (!count)
        return;
    if (!batch->index_type && count == 1)
        glDrawArrays(batch->mode, batch->firsts[first], batch->counts[first]);
    else if (!batch->index_type)
        glMultiDrawArrays(batch->mode, &batch->firsts[first], &batch->counts[first], count);
    else if (count == 1)
        glDrawElementsBaseVertex(batch->mode, batch->counts[first], batch->index_type,
                                 batch->index_offsets[first], batch->vertex_offsets[first]);
    else
        glMultiDrawElementsBaseVertex(batch->mode, &batch->counts[first], batch->index_type,
                                      &batch->index_offsets[first], count,
                                      &batch->vertex_offsets[first]);
}

void replay_flush_batch(struct gl_replay *replay)
{
    struct draw_batch *batch = &replay->batch;
    if (batch->commands.name) {
        replay_flush_indirect_batch(replay);
        return;
    }
    uint32_t drawn = 0;
    const struct bind_call *call = batch->binds.calls;
    for (const struct bind_call *end = call + batch->binds.count; call < end; call++) {
        draw_part(batch, drawn, call->draws_before);
        drawn = call->draws_before;
        bind_call_run(&batch->binds, call);
    }
    draw_part(batch, drawn, batch->count);
    batch->count = batch->binds.count = batch->binds.value_count = 0;
}

static const void *index_pointer(const struct gl_replay *replay, uint32_t first)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes a buffer offset as a pointer */
    return (const void *)(replay->index_offset + (intptr_t)first * replay->state.index_bytes);
}

static bool ends_with_a_bind(const struct draw_batch *batch)
{
    return batch->binds.count &&
           batch->binds.calls[batch->binds.count - 1].draws_before == batch->count;
}

static void add_to_batch(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    struct draw_batch *batch = &replay->batch;
    if (batch->count == MAX_BATCHED_DRAWS || (batch->index_type != 0) != indexed ||
        batch->commands.name)
        replay_flush_batch(replay);

    uint32_t last = batch->count - 1;
    if (!batch->count) {
        /* Restarts hide where primitives end. */
        bool joinable = !(indexed && replay->state.graphics.primitive_restart);
        batch->mode = current_topology(replay)->mode;
        batch->index_type = indexed ? replay_index_type(replay) : 0;
        batch->whole_multiple = joinable ? current_topology(replay)->list_vertices : 0;
    } else if (batch->whole_multiple && !ends_with_a_bind(batch) &&
               (uint32_t)batch->firsts[last] + (uint32_t)batch->counts[last] == draw->first &&
               batch->vertex_offsets[last] == draw->vertex_offset &&
               (uint32_t)batch->counts[last] % batch->whole_multiple == 0 &&
               draw->count <= (uint32_t)(INT32_MAX - batch->counts[last])) {
        batch->counts[last] += (GLsizei)draw->count;
        return;
    }
    last = batch->count++;
    batch->firsts[last] = (GLint)draw->first;
    batch->counts[last] = (GLsizei)draw->count;
    batch->index_offsets[last] = index_pointer(replay, draw->first);
    batch->vertex_offsets[last] = draw->vertex_offset;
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
        null_indices ? NULL : index_pointer(replay, draw->first), (GLsizei)draw->instance_count,
        draw->vertex_offset, draw->first_instance);
}

/* The shader adds these to GL's built-ins, so each makes up for what GL leaves out. */
static void set_draw_parameters(struct gl_replay *replay, const struct draw *draw, bool indexed,
                                uint32_t uses)
{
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

void replay_draw(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    const struct gl_pipeline *pipeline =
        replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline;
    if (UNLIKELY(!pipeline || !draw->count || !draw->instance_count))
        return;
    uint32_t uses = pipeline->program->shader.interface.uses;
    if (uses & USES_DRAW_PARAMETERS)
        set_draw_parameters(replay, draw, indexed, uses);
    if (UNLIKELY(replay->is_shadowed))
        replay_use_vertex_memory(replay, draw, indexed);

    if (replay->dirty && !(replay->dirty & ~DIRTY_REBINDABLE) && replay->batch.count &&
        !replay->batch.commands.name)
        replay_rebind(replay);
    if (!replay_prepare_draw(replay))
        return;

    /* A multi-draw has no instances, and counts up the draw index and in Mesa the primitive id. */
    if (replay_captures_adjacency(replay)) {
        replay_draw_without_adjacency(replay, draw, indexed);
    } else if (draw->instance_count == 1 && !draw->first_instance &&
               !(uses & (USES_DRAW_INDEX | USES_PRIMITIVE_ID)) &&
               (!indexed || replay->state.index_buffer.buffer)) {
        add_to_batch(replay, draw, indexed);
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

#include "gl/replay/batch.h"
#include "gl/replay/draw.h"
#include "gl/replay/indirect.h"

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

static ALWAYS_INLINE void draw_part(const struct draw_batch *batch, uint32_t first, uint32_t end,
                                    bool indexed)
{
    const GLsizei count = (GLsizei)(end - first);
    if (count == 1 && !indexed)
        glDrawArrays(batch->mode, batch->firsts[first], batch->counts[first]);
    else if (count == 1)
        glDrawElementsBaseVertex(batch->mode, batch->counts[first], batch->index_type,
                                 batch->index_offsets[first], batch->vertex_offsets[first]);
    else if (count && !indexed)
        glMultiDrawArrays(batch->mode, &batch->firsts[first], &batch->counts[first], count);
    else if (count)
        glMultiDrawElementsBaseVertex(batch->mode, &batch->counts[first], batch->index_type,
                                      &batch->index_offsets[first], count,
                                      &batch->vertex_offsets[first]);
}

static ALWAYS_INLINE void run_batch(const struct draw_batch *batch, bool indexed)
{
    uint32_t drawn = 0;
    size_t first_value = 0;
    const struct bind_call *call = batch->binds.calls;
    for (const struct bind_call *end = call + batch->binds.count; call < end; call++) {
        draw_part(batch, drawn, call->draws_before, indexed);
        drawn = call->draws_before;
        bind_call_run(&batch->binds, call, first_value);
        first_value += call->value_count;
    }
    draw_part(batch, drawn, batch->count, indexed);
}

void replay_flush_batch(struct gl_replay *replay)
{
    struct draw_batch *batch = &replay->batch;
    if (batch->commands.name)
        replay_flush_indirect_batch(replay);
    else if (batch->index_type)
        run_batch(batch, true);
    else
        run_batch(batch, false);
    batch->open_to = OP_END;
    batch->count = batch->binds.count = batch->binds.value_count = batch->binds.sequel = 0;
}

void replay_add_to_batch(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    struct draw_batch *batch = &replay->batch;
    if (batch->count && ((batch->index_type != 0) != indexed || batch->commands.name))
        replay_flush_batch(replay);
    if (!batch->count) {
        /* Restarts hide where primitives end. */
        const bool joinable = !(indexed && replay->state.graphics.primitive_restart);
        batch->mode = current_topology(replay)->mode;
        batch->index_type = indexed ? replay_index_type(replay) : 0;
        batch->whole_multiple = joinable ? current_topology(replay)->list_vertices : 0;
        batch->open_to = replay->is_shadowed ? OP_END : indexed ? OP_DRAW_INDEXED : OP_DRAW;
        batch->reads_first_vertex =
            (replay_graphics_interface(replay)->uses & USES_BASE_VERTEX) ||
            (indexed && QUIRK(replay->context->caps, vertex_ids_add_the_first_index));
    }
    batch_append(replay, draw, indexed);
}

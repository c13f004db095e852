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

void batch_run(struct draw_batch *batch)
{
    const GLsizei count = (GLsizei)batch->count;
    batch->count = 0;
    if (count == 1 && !batch->index_type)
        glDrawArrays(batch->mode, batch->firsts[0], batch->counts[0]);
    else if (count == 1)
        glDrawElementsBaseVertex(batch->mode, batch->counts[0], batch->index_type,
                                 batch->index_offsets[0], batch->vertex_offsets[0]);
    else if (count && !batch->index_type)
        glMultiDrawArrays(batch->mode, batch->firsts, batch->counts, count);
    else if (count)
        glMultiDrawElementsBaseVertex(batch->mode, batch->counts, batch->index_type,
                                      batch->index_offsets, count, batch->vertex_offsets);
}

void replay_flush_batch(struct gl_replay *replay)
{
    struct draw_batch *batch = &replay->batch;
    if (batch->commands.name)
        replay_flush_indirect_batch(replay);
    else
        batch_run(batch);
    batch->open_to = OP_END;
}

/* Whether a change of state or descriptors leaves nothing more to prepare. */
static bool may_stay_open(const struct gl_replay *replay)
{
    return replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline->is_simple &&
           !replay->is_shadowed && !replay->context->capture.is_begun;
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
        batch->open_to = !may_stay_open(replay) ? OP_END : indexed ? OP_DRAW_INDEXED : OP_DRAW;
        batch->reads_first_vertex =
            (replay_graphics_interface(replay)->uses & USES_BASE_VERTEX) ||
            (indexed && QUIRK(replay->context->caps, vertex_ids_add_the_first_index));
    }
    batch_append(replay, draw, indexed);
}

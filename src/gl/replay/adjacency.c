#include "gl/replay/adjacency.h"

#include <stdlib.h>
#include <string.h>

#define RESTART UINT32_MAX

static bool is_drawn(GLenum mode, uint32_t place, uint32_t run_length)
{
    switch (mode) {
    case GL_LINES:
        return place < run_length / 4 * 4 && (place % 4 == 1 || place % 4 == 2);
    case GL_LINE_STRIP:
        return place && place + 1 < run_length;
    case GL_TRIANGLES:
        return place < run_length / 6 * 6 && place % 2 == 0;
    default:
        return place + 1 < run_length && place % 2 == 0;
    }
}

static uint32_t drop_adjacent(GLenum mode, uint32_t *indices, uint32_t count, bool restarts)
{
    uint32_t kept = 0;
    for (uint32_t start = 0, end = 0; start < count; start = ++end) {
        while (end < count && !(restarts && indices[end] == RESTART))
            end++;
        for (uint32_t i = start; i < end; i++) {
            if (is_drawn(mode, i - start, end - start))
                indices[kept++] = indices[i];
        }
        if (end < count)
            indices[kept++] = RESTART;
    }
    return kept;
}

/* `indices` starts as zeros, which is what lies past the buffer. They are widened from the back. */
static void read_indices(struct gl_replay *replay, const struct draw *draw, uint32_t *indices)
{
    const struct buffer_range *range = &replay->state.index_buffer;
    const uint64_t width = replay->state.index_bytes, start = draw->first * width;
    if (range->buffer && start < range->size)
        gl_memory_read(replay->context, range->buffer->memory,
                       range->buffer->offset + range->offset + start,
                       MIN(draw->count * width, range->size - start), indices);
    const uint32_t restart = (uint32_t)(UINT32_MAX >> (32 - 8 * width));
    for (uint32_t i = draw->count; i--;) {
        uint32_t index = 0;
        memcpy(&index, (const char *)indices + i * width, width);
        indices[i] = index == restart && replay->state.graphics.primitive_restart ? RESTART : index;
    }
}

void replay_draw_without_adjacency(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    static const GLenum modes[] = {GL_LINES, GL_LINE_STRIP, GL_TRIANGLES, GL_TRIANGLE_STRIP};
    const struct graphics_state *state = &replay->state.graphics;
    const GLenum mode = modes[state->topology - VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY];
    uint32_t *indices = calloc(draw->count, sizeof(*indices));
    if (!indices) {
        gl_context_lose(replay->context, "out of host memory");
        return;
    }
    if (indexed)
        read_indices(replay, draw, indices);
    for (uint32_t i = 0; !indexed && i < draw->count; i++)
        indices[i] = draw->first + i;
    const uint32_t count = drop_adjacent(mode, indices, draw->count, state->primitive_restart);

    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, (GLsizeiptr)(count * sizeof(*indices)), indices, GL_STREAM_DRAW);
    free(indices);
    glVertexArrayElementBuffer(replay->vertex_array, buffer);
    glDrawElementsInstancedBaseVertexBaseInstance(
        mode, (GLsizei)count, GL_UNSIGNED_INT, NULL, (GLsizei)draw->instance_count,
        indexed ? draw->vertex_offset : 0, draw->first_instance);
    glVertexArrayElementBuffer(replay->vertex_array, 0);
    glDeleteBuffers(1, &buffer);
    replay->dirty |= DIRTY_INDEX_BUFFER;
}

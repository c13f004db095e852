#include <stdlib.h>

#include "gl/replay/draw.h"
#include "gl/replay/vertex.h"
#include "gl/resource/borrow.h"
#include "shader/contract/vertex_inputs.h"

/* Up to this size, comparing a whole shadowed buffer is cheaper than finding what a draw reads. */
#define SMALL_INPUT_BYTES 65536

static uint32_t free_bindings(const struct gl_replay *replay)
{
    const int32_t count = MIN(replay->context->caps->limits.vertex_bindings, MAX_VERTEX_BINDINGS);
    return bit_range(0, (uint32_t)count) & ~replay->state.graphics.vertex_layout.binding_mask;
}

/* Returns the location's bit if it reads a buffer. Mesa would upload a constant at each change of
 * program, so that serves only where no binding is free. */
static uint32_t lay_out_draw_input(struct gl_replay *replay, uint32_t location)
{
    const uint32_t float_one = 0x3f800000; /* for other shaders that read no buffer there */
    struct draw_input *input = &replay->draw_input;
    *input = (struct draw_input){.has_binding = replay_can_feed_draw_input(replay)};
    if (!input->has_binding) {
        if (location != SHADER_NONE)
            glVertexAttribI4ui(location, 0, 0, 0, float_one);
        return 0;
    }
    input->binding = (uint32_t)__builtin_ctz(free_bindings(replay));
    glVertexArrayAttribIFormat(replay->vertex_array, location, 2, GL_UNSIGNED_INT, 0);
    glVertexArrayAttribBinding(replay->vertex_array, location, input->binding);
    glVertexArrayBindingDivisor(replay->vertex_array, input->binding, DIVISOR_NEVER);
    return BIT(location);
}

void replay_emit_vertex_layout(struct gl_replay *replay)
{
    const struct vertex_layout *layout = &replay->state.graphics.vertex_layout;
    GLuint array = replay->vertex_array;
    glBindVertexArray(array);

    /* Dynamic state may describe the location that the shader has for its draw input. */
    const struct shader_interface *interface = replay_graphics_interface(replay);
    uint32_t wanted = lay_out_draw_input(replay, interface->draw_input);
    FOR_EACH_BIT (input, layout->attribute_mask & interface->vertex_inputs) {
        const struct vertex_attribute *attribute = &layout->attributes[input];
        const uint32_t location = gl_input_location(interface, input);
        wanted |= BIT(location);
        struct gl_vertex_format format = gl_format_vertex(attribute->format);
        if (format.integer)
            glVertexArrayAttribIFormat(array, location, format.size, format.type,
                                       attribute->offset);
        else
            glVertexArrayAttribFormat(array, location, format.size, format.type, format.normalized,
                                      attribute->offset);
        glVertexArrayAttribBinding(array, location, attribute->binding);
    }
    FOR_EACH_BIT (binding, layout->binding_mask)
        glVertexArrayBindingDivisor(array, binding, layout->divisors[binding]);

    FOR_EACH_BIT (location, wanted & ~replay->enabled_attributes)
        glEnableVertexArrayAttrib(array, location);
    FOR_EACH_BIT (location, replay->enabled_attributes & ~wanted)
        glDisableVertexArrayAttrib(array, location);
    replay->enabled_attributes = wanted;
}

bool replay_can_feed_draw_input(const struct gl_replay *replay)
{
    return replay_graphics_interface(replay)->draw_input != SHADER_NONE && free_bindings(replay);
}

bool replay_has_instanced_input(const struct gl_replay *replay)
{
    const struct vertex_layout *layout = &replay->state.graphics.vertex_layout;
    FOR_EACH_BIT (binding, layout->binding_mask) {
        if (layout->divisors[binding])
            return true;
    }
    return false;
}

void replay_feed_draw_input(struct gl_replay *replay, struct gl_span bases, uint32_t stride)
{
    struct draw_input *input = &replay->draw_input;
    if (input->bases.name == bases.name && input->bases.offset == bases.offset &&
        input->stride == stride)
        return;
    replay_flush_batch(replay);
    input->is_fed = bases.name != replay->context->stand_ins.zero_buffer;
    glVertexArrayVertexBuffer(replay->vertex_array, input->binding, bases.name, bases.offset,
                              (GLsizei)stride);
    input->bases = bases;
    input->stride = stride;
}

static uint32_t end_of(const struct vertex_attribute *attribute)
{
    return attribute->offset + format_block_bytes(attribute->format);
}

_Static_assert(MAX_VERTEX_BINDINGS <= SHADER_MAX_VERTEX_INPUTS, "each binding needs a bound");

/* A GL vertex binding has no size, and reaches to the end of the memory. So the shader is told how
 * many whole elements of each attribute lie inside the VkBuffer. */
static void set_vertex_bounds(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    const struct shader_interface *interface = replay_graphics_interface(replay);
    uint32_t opaque = 0, bounds_set = 0;
    FOR_EACH_BIT (location, state->vertex_layout.attribute_mask & interface->vertex_inputs) {
        const struct vertex_attribute *attribute = &state->vertex_layout.attributes[location];
        opaque |= gl_format_vertex(attribute->format).size < 4 ? BIT(location) : 0;
        const uint64_t size = replay->state.vertex_buffers[attribute->binding].size;
        const uint32_t end = end_of(attribute), stride = state->vertex_strides[attribute->binding];
        const uint64_t count = size < end ? 0 : stride ? (size - end) / stride + 1 : UINT32_MAX;

        const uint32_t bound = interface->uses & BOUNDS_BY_BINDING ? attribute->binding : location;
        const uint32_t word = SYSTEM_VERTEX_BOUNDS + 2 * bound;
        const uint32_t most = bounds_set & BIT(bound) ? replay->system[word] : UINT32_MAX;
        bounds_set |= BIT(bound);
        replay_set_system_word(replay, word, (uint32_t)MIN(count, most));
        replay_set_system_word(replay, word + 1, state->vertex_layout.divisors[attribute->binding]);
    }
    replay_set_system_word(replay, SYSTEM_OPAQUE_INPUTS, opaque);
}

static struct gl_span span_of(struct gl_replay *replay, const struct buffer_range *range)
{
    /* Each draw declares the part that it reads. */
    return range->buffer ? gl_buffer_use(replay->context, range->buffer, range->offset, 0, false)
                         : (struct gl_span){replay->context->stand_ins.zero_buffer, 0};
}

void replay_emit_vertex_buffers(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    GLuint names[MAX_VERTEX_BINDINGS];
    GLintptr offsets[MAX_VERTEX_BINDINGS];
    GLsizei strides[MAX_VERTEX_BINDINGS];
    uint32_t count = 0;
    for (uint32_t mask = state->vertex_layout.binding_mask; mask; mask >>= 1, count++) {
        const struct buffer_range *range = &replay->state.vertex_buffers[count];
        struct gl_span span = (mask & 1) ? span_of(replay, range) : (struct gl_span){0};
        names[count] = span.name;
        offsets[count] = span.offset;
        strides[count] = (mask & 1) && range->buffer ? (GLsizei)state->vertex_strides[count] : 0;
    }
    if (count)
        glVertexArrayVertexBuffers(replay->vertex_array, 0, (GLsizei)count, names, offsets,
                                   strides);
    replay->has_vertex_buffers = true;
    if (replay->draw_input.has_binding) {
        if (replay->draw_input.binding < count)
            replay->draw_input.bases.name = 0;
        replay_feed_draw_input(replay, (struct gl_span){replay->context->stand_ins.zero_buffer, 0},
                               0);
    }

    const struct gl_pipeline *pipeline =
        replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline;
    if (pipeline->program->shader.interface.uses & USES_VERTEX_BOUNDS)
        set_vertex_bounds(replay);
}

void replay_emit_index_buffer(struct gl_replay *replay)
{
    struct gl_span span = span_of(replay, &replay->state.index_buffer);
    glVertexArrayElementBuffer(replay->vertex_array, span.name);
    replay->index_offset = span.offset;
}

void replay_bind_zero_indices(struct gl_replay *replay, uint64_t index_count)
{
    uint64_t size_bytes = index_count * replay->state.index_bytes;
    if (size_bytes > replay->zero_index_bytes) {
        glDeleteBuffers(1, &replay->zero_indices);
        replay->zero_indices = gl_create_zeros(size_bytes);
        replay->zero_index_bytes = size_bytes;
    }
    glVertexArrayElementBuffer(replay->vertex_array, replay->zero_indices);
}

void replay_unbind_vertex_buffers(struct gl_replay *replay)
{
    if (!replay->has_vertex_buffers)
        return;
    glVertexArrayVertexBuffers(replay->vertex_array, 0,
                               replay->context->caps->limits.vertex_bindings, NULL, NULL, NULL);
    glVertexArrayElementBuffer(replay->vertex_array, 0);
    replay->has_vertex_buffers = false;
}

static bool is_large_shadowed(const struct buffer_range *range)
{
    return range->buffer && range->size > SMALL_INPUT_BYTES && range->buffer->memory->shadow;
}

bool replay_has_large_shadowed_input(const struct gl_replay *replay, bool indexed)
{
    FOR_EACH_BIT (binding, replay->state.graphics.vertex_layout.binding_mask) {
        if (is_large_shadowed(&replay->state.vertex_buffers[binding]))
            return true;
    }
    return indexed && is_large_shadowed(&replay->state.index_buffer);
}

/* Empty if first > last. */
struct element_range {
    int64_t first, last;
};

static uint32_t index_at(const void *indices, uint32_t index_bytes, uint64_t i)
{
    return index_bytes == 4   ? ((const uint32_t *)indices)[i]
           : index_bytes == 2 ? ((const uint16_t *)indices)[i]
                              : ((const uint8_t *)indices)[i];
}

static struct element_range indexed_vertices(struct gl_replay *replay, const struct draw *draw)
{
    const struct buffer_range *bound = &replay->state.index_buffer;
    uint32_t index_bytes = replay->state.index_bytes;
    uint64_t available = bound->buffer ? bound->size / index_bytes : 0;
    uint64_t count = draw->first < available ? MIN(draw->count, available - draw->first) : 0;
    void *indices = count ? malloc(count * index_bytes) : NULL;
    if (!indices)
        return (struct element_range){0, UINT32_MAX};
    gl_memory_read(replay->context, bound->buffer->memory,
                   bound->buffer->offset + bound->offset + (uint64_t)draw->first * index_bytes,
                   count * index_bytes, indices);

    bool restart = replay->state.graphics.primitive_restart;
    struct element_range range = {UINT32_MAX, 0};
    for (uint64_t i = 0; i < count; i++) {
        int64_t index = index_at(indices, index_bytes, i);
        if (restart && index == bit_range(0, 8 * index_bytes))
            continue;
        range = (struct element_range){MIN(range.first, index), MAX(range.last, index)};
    }
    free(indices);
    return (struct element_range){MAX(range.first + draw->vertex_offset, 0),
                                  range.last + draw->vertex_offset};
}

static void use_part(struct gl_replay *replay, const struct buffer_range *range, uint64_t start,
                     uint64_t end)
{
    if (range->buffer && start < MIN(end, range->size))
        gl_buffer_use(replay->context, range->buffer, range->offset + start,
                      MIN(end, range->size) - start, false);
}

void replay_use_vertex_memory(struct gl_replay *replay, const struct draw *draw, bool indexed)
{
    const struct graphics_state *state = &replay->state.graphics;
    uint64_t index_bytes = replay->state.index_bytes;
    if (indexed)
        use_part(replay, &replay->state.index_buffer, draw ? draw->first * index_bytes : 0,
                 draw ? ((uint64_t)draw->first + draw->count) * index_bytes : UINT64_MAX);

    struct element_range vertices = {0};
    bool vertices_known = false;
    FOR_EACH_BIT (location, state->vertex_layout.attribute_mask) {
        const struct vertex_attribute *attribute = &state->vertex_layout.attributes[location];
        const struct buffer_range *range = &replay->state.vertex_buffers[attribute->binding];
        if (!draw || !is_large_shadowed(range)) {
            use_part(replay, range, 0, UINT64_MAX);
            continue;
        }

        uint32_t divisor = state->vertex_layout.divisors[attribute->binding];
        if (!divisor && !vertices_known) {
            vertices = indexed ? indexed_vertices(replay, draw)
                               : (struct element_range){draw->first,
                                                        (int64_t)draw->first + draw->count - 1};
            vertices_known = true;
        }
        struct element_range used = vertices;
        if (divisor)
            used = (struct element_range){draw->first_instance,
                                          (int64_t)draw->first_instance +
                                              (draw->instance_count - 1) / divisor};
        uint64_t stride = state->vertex_strides[attribute->binding];
        if (used.first <= used.last)
            use_part(replay, range, (uint64_t)used.first * stride + attribute->offset,
                     (uint64_t)used.last * stride + end_of(attribute));
    }
}

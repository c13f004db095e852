#include <stdio.h>
#include <string.h>

#include "shader/passes/capture_outputs.h"
#include "shader/passes/wrap_entry_point.h"

#define MAX_BUFFERS 4
#define MAX_STREAMS 4
#define MAX_DATA_WORDS 128
#define MAX_STRIDE_BYTES 2048
/* Each word starts at most one name. */
#define MAX_LINE_BYTES                                                                             \
    (sizeof(" gl_SkipComponents4") * SHADER_MAX_CAPTURE_BINDINGS * MAX_STRIDE_BYTES / 4)
#define NOT_CAPTURED UINT32_MAX

/* A scalar or a vector of an output. */
struct piece {
    uint32_t variable;
    uint32_t count;
    uint32_t indices[];
};

struct buffer {
    uint32_t stream, stride;
    struct word {
        const struct piece *piece; /* NULL in a gap */
        uint32_t index;            /* within the piece */
        uint32_t varying;          /* the one that starts here */
    } words[MAX_DATA_WORDS];
};

/* The decorations that hold for a part of an output. */
struct target {
    uint32_t buffer, stream, stride;
};

struct walk {
    struct ir_module *m;
    struct buffer *buffers;
    uint32_t variable;
    uint32_t offset; /* of the next piece */
    uint32_t indices[IR_MAX_NESTING];
};

static struct target apply_decorations(struct walk *walk, struct target target, uint32_t id,
                                       uint32_t member)
{
    struct ir_module *m = walk->m;
    return (struct target){ir_decoration(m, id, member, SpvDecorationXfbBuffer, target.buffer),
                           ir_decoration(m, id, member, SpvDecorationStream, target.stream),
                           ir_decoration(m, id, member, SpvDecorationXfbStride, target.stride)};
}

static uint32_t alignment_of(struct ir_module *m, uint32_t type)
{
    if (!ir_is_aggregate(m, type))
        return MAX(ir_scalar_bytes(m, type), 4);
    uint32_t alignment = 4;
    for (uint32_t i = 0; i < (ir_op_of(m, type) == SpvOpTypeStruct ? ir_part_count(m, type) : 1);
         i++) {
        uint32_t part = alignment_of(m, ir_part_type(m, type, i));
        alignment = MAX(alignment, part);
    }
    return alignment;
}

static void add_piece(struct walk *walk, struct target target, uint32_t type, uint32_t depth)
{
    struct ir_module *m = walk->m;
    uint32_t first = walk->offset / 4, count = ir_word_count(m, type);
    if (target.buffer >= MAX_BUFFERS || target.stream >= MAX_STREAMS || target.stride % 4 ||
        target.stride > MAX_STRIDE_BYTES || first + count > MAX_DATA_WORDS)
        ir_fail(m, "variable %u is captured past the limits of transform feedback", walk->variable);

    struct piece *piece = ir_alloc(m, 1, sizeof(*piece) + depth * sizeof(*piece->indices));
    *piece = (struct piece){walk->variable, depth};
    memcpy(piece->indices, walk->indices, depth * sizeof(*piece->indices));

    struct buffer *buffer = &walk->buffers[target.buffer];
    walk->offset += 4 * count;
    buffer->stream = target.stream;
    buffer->stride = MAX(buffer->stride, target.stride ? target.stride : walk->offset);
    /* Wine captures part of a vector by letting the next piece, or the stride, cut it short. */
    for (uint32_t i = 0; i < count && first + i < buffer->stride / 4; i++) {
        struct word *word = &buffer->words[first + i];
        if (!word->piece || word->index > i)
            *word = (struct word){.piece = piece, .index = i};
    }
}

/* The parts of what has an offset lie side by side. */
static void add_value(struct walk *walk, struct target target, uint32_t type, uint32_t depth)
{
    struct ir_module *m = walk->m;
    uint32_t alignment = alignment_of(m, type);
    walk->offset = (uint32_t)div_round_up(walk->offset, alignment) * alignment;
    if (!ir_is_aggregate(m, type)) {
        add_piece(walk, target, type, depth);
        return;
    }
    for (uint32_t i = 0; i < ir_part_count(m, type); i++) {
        walk->indices[depth] = ir_uint(m, i);
        add_value(walk, target, ir_part_type(m, type, i), depth + 1);
    }
    walk->offset = (uint32_t)div_round_up(walk->offset, alignment) * alignment;
}

/* Each block of an array goes to the next buffer. Returns how many blocks the type holds. */
static uint32_t add_members(struct walk *walk, struct target target, uint32_t type, uint32_t depth,
                            uint32_t blocks_before)
{
    struct ir_module *m = walk->m;
    bool array = ir_is_array(m, type);
    if (!array && ir_op_of(m, type) != SpvOpTypeStruct)
        return 0;

    uint32_t blocks = array ? 0 : 1;
    for (uint32_t i = 0; i < ir_part_count(m, type); i++) {
        uint32_t part = ir_part_type(m, type, i);
        walk->indices[depth] = ir_uint(m, i);
        if (array) {
            blocks += add_members(walk, target, part, depth + 1, blocks_before + blocks);
            continue;
        }
        struct target member = apply_decorations(walk, target, type, i);
        walk->offset = ir_decoration(m, type, i, SpvDecorationOffset, NOT_CAPTURED);
        if (walk->offset == NOT_CAPTURED || member.buffer == NOT_CAPTURED)
            continue;
        member.buffer += blocks_before;
        add_value(walk, member, part, depth + 1);
    }
    return blocks;
}

static struct buffer *find_captures(struct ir_module *m)
{
    struct walk walk = {.m = m, .buffers = ir_alloc(m, MAX_BUFFERS, sizeof(struct buffer))};
    for (const struct ir_instr *variable = m->variables; variable; variable = variable->next) {
        if (variable->args[0] != SpvStorageClassOutput)
            continue;
        uint32_t id = walk.variable = variable->id;
        struct target target =
            apply_decorations(&walk, (struct target){.buffer = NOT_CAPTURED}, id, IR_NO_MEMBER);
        walk.offset = ir_decoration(m, id, IR_NO_MEMBER, SpvDecorationOffset, NOT_CAPTURED);
        if (walk.offset == NOT_CAPTURED || target.buffer == NOT_CAPTURED)
            add_members(&walk, target, ir_pointee(m, id), 0, 0);
        else
            add_value(&walk, target, ir_pointee(m, id), 0);
    }
    return walk.buffers;
}

static void list_name(struct stage *s, const char *name)
{
    if (!s->captured)
        s->captured = ir_alloc(&s->m, MAX_LINE_BYTES, 1);
    size_t used = strlen(s->captured);
    snprintf(s->captured + used, MAX_LINE_BYTES - used, "%s %s", used ? "" : SHADER_CAPTURE_LINE,
             name);
}

static void list_gap(struct stage *s, uint32_t words)
{
    for (; words; words -= MIN(words, 4))
        list_name(s, ir_format(&s->m, "gl_SkipComponents%u", MIN(words, 4)));
}

static void declare_varying(struct stage *s, struct buffer *buffer, uint32_t first, uint32_t width)
{
    struct ir_module *m = &s->m;
    const char *name =
        ir_format(m, "capture%u_%u", s->t->interface.capture.binding_count - 1, first);
    uint32_t type = ir_vector_type(m, m->uint_type, width);
    uint32_t varying = ir_variable(m, SpvStorageClassOutput, type, name);
    ir_decorate(m, varying, SpvDecorationFlat);
    if (buffer->stream)
        ir_decorate_with(m, varying, SpvDecorationStream, buffer->stream);
    buffer->words[first].varying = varying;
    list_name(s, name);
}

/* Takes the words from `start` on that one binding point can capture. Returns the first left. */
static uint32_t add_binding(struct stage *s, struct buffer *buffer, uint32_t number, uint32_t start,
                            uint32_t end)
{
    struct shader_capture *capture = &s->t->interface.capture;
    uint32_t reach = s->t->request->limits->capture_components;
    if (capture->binding_count == SHADER_MAX_CAPTURE_BINDINGS || !reach)
        ir_fail(&s->m, "its captured outputs need more than GL's %u buffers of %u bytes",
                SHADER_MAX_CAPTURE_BINDINGS, 4 * reach);
    if (capture->binding_count)
        list_name(s, "gl_NextBuffer");
    capture->bindings[capture->binding_count++] = (struct capture_binding){
        (uint16_t)number, (uint16_t)buffer->stream, 4 * start, buffer->stride};

    end = MIN(end, start + reach);
    uint32_t listed = start;
    for (uint32_t at = start; at < end;) {
        uint32_t width = 0;
        while (width < 4 && at + width < end && buffer->words[at + width].piece)
            width++;
        if (width) {
            list_gap(s, at - listed);
            declare_varying(s, buffer, at, width);
            listed = at + width;
        }
        at += MAX(width, 1);
    }
    list_gap(s, buffer->stride / 4 - (listed - start));
    return end;
}

static void add_bindings(struct stage *s, struct buffer *buffer, uint32_t number)
{
    uint32_t end = MAX_DATA_WORDS, start = 0;
    while (end && !buffer->words[end - 1].piece)
        end--;
    while (start < end) {
        while (end - start > s->t->request->limits->capture_components &&
               !buffer->words[start].piece)
            start++;
        start = add_binding(s, buffer, number, start, end);
    }
}

static void copy_to_varyings(struct ir_module *m, const struct buffer *buffer)
{
    uint32_t values[MAX_DATA_WORDS] = {0}, piece_words[IR_MAX_VECTOR_WORDS] = {0};
    const struct piece *loaded = NULL;
    for (uint32_t i = 0; i < MAX_DATA_WORDS; i++) {
        const struct piece *piece = buffer->words[i].piece;
        if (!piece)
            continue;
        if (piece != loaded)
            ir_to_words(m, ir_load(m, ir_chain(m, piece->variable, piece->indices, piece->count)),
                        piece_words);
        loaded = piece;
        values[i] = ir_bitcast(m, m->uint_type, piece_words[buffer->words[i].index]);
    }
    for (uint32_t i = 0; i < MAX_DATA_WORDS; i++) {
        uint32_t varying = buffer->words[i].varying;
        if (varying)
            ir_store(m, varying, ir_vector(m, &values[i], ir_width(m, ir_pointee(m, varying))));
    }
}

/* GL's linker may drop an output that nothing writes, and leave the capture with a hole. */
static void clear_pieces(struct ir_module *m, const struct buffer *buffer)
{
    for (uint32_t i = 0; i < MAX_DATA_WORDS; i++) {
        const struct piece *piece = buffer->words[i].piece;
        if (!piece || buffer->words[i].index)
            continue;
        uint32_t pointer = ir_chain(m, piece->variable, piece->indices, piece->count);
        ir_store(m, pointer, ir_zero(m, ir_pointee(m, pointer)));
    }
}

static enum capture_primitive output_primitive(const struct stage *s)
{
    const struct ir_mode *modes = s->m.modes;
    if (s->kind == STAGE_VERTEX)
        return CAPTURE_AS_DRAWN;
    if (modes[SpvExecutionModeOutputPoints].set || modes[SpvExecutionModePointMode].set)
        return CAPTURE_POINTS;
    if (modes[SpvExecutionModeOutputLineStrip].set || modes[SpvExecutionModeIsolines].set)
        return CAPTURE_LINES;
    return CAPTURE_TRIANGLES;
}

void capture_outputs(struct stage *s)
{
    struct ir_module *m = &s->m;
    if (!s->feeds_rasterizer)
        return;
    s->t->interface.capture.primitive = output_primitive(s);
    if (!s->captures)
        return;

    struct buffer *buffers = find_captures(m);
    m->cursor = m->entry->body.next->next;
    for (uint32_t i = 0; i < MAX_BUFFERS; i++) {
        add_bindings(s, &buffers[i], i);
        clear_pieces(m, &buffers[i]);
    }
    FOR_EACH_INSTR (instr, m) {
        uint32_t stream = finished_stream(s, instr);
        m->cursor = instr;
        for (uint32_t i = 0; i < MAX_BUFFERS; i++) {
            if (buffers[i].stream == stream)
                copy_to_varyings(m, &buffers[i]);
        }
    }
}

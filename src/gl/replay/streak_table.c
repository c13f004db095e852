/* A streak of sets is like a table, with a column for each slot. A few rows at a time are worked
 * out column by column, and only then given to GL. Both loops are tight, and our code and GL's do
 * not push each other out of the processor's caches. */
#include "gl/replay/sets.h"
#include "gl/replay/streak_rows.h"

#define FIRST_ROWS 4 /* few, since the streak may end at once */
#define MOST_ROWS 64
#define MOST_COLUMNS 16 /* of each kind */

struct table {
    const struct plain_set *plain;
    size_t buffer_count, texture_count;
    struct streak streak; /* its first row is the table's */
    size_t row_count;
    const char *descriptors[MOST_ROWS + 1];
    /* These two begin with a row of what the slots hold before. */
    GLintptr offsets[(1 + MOST_ROWS) * MOST_COLUMNS];
    GLuint textures[(1 + MOST_ROWS) * MOST_COLUMNS];
};

/* The last row that it finds is left out, for the next table or for replay. */
static ALWAYS_INLINE void find_rows(struct table *table, size_t most_rows, enum row_shape shape,
                                    bool is_pushed)
{
    const struct streak streak = table->streak;
    const uint32_t least_bytes = table->plain->least_bytes;
    const char *row = streak.first;
    const struct cmd_bind_set *model = (const void *)(row + streak.set_at);
    const uint32_t dynamic_count = is_pushed ? 0 : model->dynamic_count;
    size_t count = 0;
    do {
        const void *change = row + streak.set_at;
        const struct set_view set = is_pushed ? view_of_push(change) : view_of_bind(change);
        if (set.size_bytes < least_bytes ||
            (!is_pushed && ((const struct cmd_bind_set *)change)->dynamic_count != dynamic_count))
            break;
        table->descriptors[count++] = set.data;
        row += streak.stride;
    } while (count <= most_rows && is_row(&streak, row, shape));
    table->row_count = MAX(count, 1) - 1;
}

/* The table ends before a descriptor that differs in more than its offset. */
NOINLINE static void fill_offsets(struct table *table, size_t column, uint32_t dynamic_count)
{
    const struct plain_buffer held = table->plain->buffers[column];
    const GLintptr base = *held.bound_offset - (GLintptr)held.offset;
    const size_t width = table->buffer_count, end = table->row_count;
    static const uint32_t none = 0;
    const struct cmd_bind_set *first = (const void *)(table->streak.first + table->streak.set_at);
    const bool is_dynamic = held.dynamic_index < dynamic_count;
    const uint32_t *dynamic = is_dynamic ? &first->dynamic_offsets[held.dynamic_index] : &none;
    const size_t dynamic_stride = is_dynamic ? table->streak.stride / sizeof(*dynamic) : 0;
    GLintptr *cell = &table->offsets[column];
    *cell = *held.bound_offset;
    size_t row = 0;
    for (; row < end; row++, dynamic += dynamic_stride) {
        const struct descriptor *descriptor =
            (const void *)(table->descriptors[row] + held.offset_bytes);
        const uint64_t offset = descriptor_get(descriptor, WORD_BUFFER_OFFSET) + *dynamic;
        if (UNLIKELY(!plain_buffer_reaches(&held, descriptor, offset)))
            break;
        cell += width;
        *cell = base + (GLintptr)offset;
    }
    table->row_count = row;
}

/* The table ends before a descriptor that differs in more than its texture. */
static void fill_textures(struct gl_replay *replay, struct table *table, size_t column)
{
    const struct plain_texture held = table->plain->textures[column];
    struct handle_table *handles = replay->context->handles;
    const size_t width = table->texture_count, end = table->row_count;
    GLuint *cell = &table->textures[column];
    *cell = replay->slots.names[SLOT_TEXTURE][held.unit];
    size_t row = 0;
    for (; row < end; row++) {
        const char *set = table->descriptors[row];
        const GLuint texture =
            plain_texture_sampler(&held, set) == held.sampler
                ? plain_texture_like(&held, handles, plain_texture_view(&held, set))
                : 0;
        if (UNLIKELY(!texture))
            break;
        cell += width;
        *cell = texture;
    }
    table->row_count = row;
}

static ALWAYS_INLINE void fill(struct gl_replay *replay, struct table *table, size_t most_rows,
                               enum row_shape shape)
{
    const struct cmd_bind_set *model = (const void *)(table->streak.first + table->streak.set_at);
    const bool is_pushed = model->head.opcode == OP_PUSH_DESCRIPTORS;
    if (is_pushed)
        find_rows(table, most_rows, shape, true);
    else
        find_rows(table, most_rows, shape, false);

    const uint32_t dynamic_count = is_pushed ? 0 : model->dynamic_count;
    for (size_t column = 0; column < table->buffer_count; column++)
        fill_offsets(table, column, dynamic_count);
    for (size_t column = 0; column < table->texture_count; column++)
        fill_textures(replay, table, column);
}

/* It ends the table before a row that changes nothing, whose draw could be joined to the next. */
static ALWAYS_INLINE void draw_rows(struct gl_replay *replay, struct table *table,
                                    enum row_shape shape, bool indexed)
{
    const struct plain_set *plain = table->plain;
    const GLintptr *offsets = table->offsets;
    const GLuint *textures = table->textures;
    const struct streak *streak = &table->streak;
    const char *row = streak->first;
    for (const char *end = row + table->row_count * streak->stride; row < end;
         row += streak->stride) {
        bool has_changed = shape == ROW_BOTH && upload_constants(streak, row);
        for (const struct plain_buffer *held = plain->buffers; held < plain->buffers_end;
             held++, offsets++) {
            const GLintptr offset = offsets[table->buffer_count];
            if (offset != *offsets) {
                glBindBufferRange(held->target, held->index, held->name, offset, held->size);
                has_changed = true;
            }
        }
        const GLuint *next = textures + table->texture_count;
        while (textures < next && *textures == textures[table->texture_count])
            textures++;
        if (textures < next)
            glBindTextures(plain->textures->unit, (GLsizei)table->texture_count, next);
        else if (!has_changed)
            break;
        textures = next;
        /* For the next table. */
        __builtin_prefetch(row + MOST_ROWS * streak->stride);
        __builtin_prefetch(row + MOST_ROWS * streak->stride + 64);
        batch_bypass(replay, &row_draw(streak, row)->draw, indexed);
    }
    table->row_count = (size_t)(row - streak->first) / streak->stride;
}

static void hold_last_row(struct gl_replay *replay, const struct table *table)
{
    const size_t row = table->row_count;
    for (size_t column = 0; column < table->buffer_count; column++) {
        struct plain_buffer *held = &table->plain->buffers[column];
        const GLintptr offset = table->offsets[row * table->buffer_count + column];
        held->offset += (uint64_t)(offset - *held->bound_offset);
        *held->bound_offset = offset;
    }
    for (size_t column = 0; column < table->texture_count; column++) {
        struct plain_texture *held = &table->plain->textures[column];
        held->view = plain_texture_view(held, table->descriptors[row - 1]);
        replay->slots.names[SLOT_TEXTURE][held->unit] =
            table->textures[row * table->texture_count + column];
    }
}

/* A row's textures go to GL in one call, so their units have to follow one another. */
static bool fits_in_table(const struct plain_set *plain)
{
    bool fits = plain->buffers_end - plain->buffers <= MOST_COLUMNS &&
                plain->textures_end - plain->textures <= MOST_COLUMNS;
    for (const struct plain_buffer *held = plain->buffers; held < plain->buffers_end; held++)
        fits &= held->offset_count != 0;
    for (const struct plain_texture *held = plain->textures; held < plain->textures_end; held++)
        fits &= held->unit == plain->textures->unit + (held - plain->textures);
    return fits;
}

static ALWAYS_INLINE void draw_tables(struct gl_replay *replay, struct table *table,
                                      enum row_shape shape)
{
    for (size_t most_rows = FIRST_ROWS;; most_rows = MIN(4 * most_rows, MOST_ROWS)) {
        fill(replay, table, most_rows, shape);
        if (table->streak.draw_opcode == OP_DRAW)
            draw_rows(replay, table, shape, false);
        else
            draw_rows(replay, table, shape, true);
        if (table->row_count)
            hold_last_row(replay, table);
        table->streak.first += table->row_count * table->streak.stride;
        if (table->row_count < most_rows)
            return;
    }
}

const char *replay_draw_tables(struct gl_replay *replay, const struct streak *streak,
                               enum row_shape shape)
{
    const struct plain_sets *sets =
        replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline->plain_sets;
    const uint32_t index = streak->set;
    if (replay->held != sets || !(sets->plain_mask & BIT(index)) ||
        !fits_in_table(&sets->sets[index]))
        return streak->first;

    /* Its cells are too many to clear. */
    struct table table;
    table.streak = *streak;
    table.plain = &sets->sets[index];
    table.buffer_count = (size_t)(table.plain->buffers_end - table.plain->buffers);
    table.texture_count = (size_t)(table.plain->textures_end - table.plain->textures);
    if (shape == ROW_SET)
        draw_tables(replay, &table, ROW_SET);
    else
        draw_tables(replay, &table, ROW_BOTH);
    return table.streak.first;
}

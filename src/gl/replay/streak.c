#include "gl/replay/streak.h"
#include "gl/replay/streak_rows.h"

/* The more tries have come to nothing since the last streak, the more draws go by before the next,
 * up to this many. */
#define LONGEST_PAUSE 64

/* Returns false unless they are uniforms. */
static bool aim_constants(struct streak *streak, const struct gl_program *program)
{
    const struct cmd_push_constants *push = row_push(streak, streak->first);
    const uint32_t first = DETAIL_SET(push->head.detail) / 4;
    const uint32_t vec4_count = program->shader.interface.vec4_count[WORDS_PUSH];
    if (program->word_locations[WORDS_PUSH] < 0 || first >= 4 * vec4_count)
        return false;
    streak->pushed_count = push->word_count;
    streak->used_count = MIN(push->word_count, 4 * vec4_count - first);
    streak->words = program->words[WORDS_PUSH];
    streak->target = streak->words + first;
    streak->location = program->word_locations[WORDS_PUSH];
    streak->vec4_count = (GLsizei)vec4_count;
    return true;
}

/* Takes the changes from there on for the first row's. Returns their row_shape, or 0. */
static uint32_t read_shape(struct streak *streak, const struct command *change)
{
    uint32_t shape = 0;
    for (size_t i = 0; change->opcode != streak->draw_opcode; i++, change = command_after(change)) {
        const bool is_set = change->opcode == OP_BIND_SET || change->opcode == OP_PUSH_DESCRIPTORS;
        const uint32_t kind = is_set ? ROW_SET : ROW_CONSTANTS;
        if ((!is_set && change->opcode != OP_PUSH_CONSTANTS) || (shape & kind) ||
            !(change->detail & BIT(VK_PIPELINE_BIND_POINT_GRAPHICS)))
            return 0;
        shape |= kind;
        streak->heads[i] = *change;
        *(is_set ? &streak->set_at : &streak->push_at) = streak->stride;
        streak->set = is_set ? DETAIL_SET(change->detail) : streak->set;
        streak->stride += change->size_bytes;
    }
    streak->stride += sizeof(struct cmd_draw);
    return shape;
}

/* It stops before a row that changes nothing, whose draw could be joined to the next. */
static ALWAYS_INLINE const char *draw_with_constants(struct gl_replay *replay,
                                                     const struct streak *streak, bool indexed)
{
    const char *row = streak->first;
    for (; is_row(streak, row + streak->stride, ROW_CONSTANTS) && upload_constants(streak, row);
         row += streak->stride) {
        command_prefetch((const struct command *)row);
        batch_bypass(replay, &row_draw(streak, row)->draw, indexed);
    }
    return row;
}

/* Returns the first row that it has not drawn. */
static const char *draw_rows(struct gl_replay *replay, const struct command *first)
{
    const struct gl_program *program =
        replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS].pipeline->program;
    struct streak streak = {.first = (const char *)first, .draw_opcode = replay->batch.open_to};
    if (streak.draw_opcode == OP_END || replay->batch.reads_first_vertex)
        return streak.first;
    const uint32_t shape = read_shape(&streak, first);
    if (!shape || ((shape & ROW_CONSTANTS) && !aim_constants(&streak, program)) ||
        !draw_is_single(&row_draw(&streak, streak.first)->draw))
        return streak.first;

    /* Replay will compare the last row with the state from before, which GL no longer has. */
    if (shape & ROW_CONSTANTS)
        replay->dirty |= DIRTY_PUSHES;
    if (shape & ROW_SET) {
        replay->dirty |= DIRTY_SET << streak.set;
        return replay_draw_tables(replay, &streak, shape);
    }
    return streak.draw_opcode == OP_DRAW ? draw_with_constants(replay, &streak, false)
                                         : draw_with_constants(replay, &streak, true);
}

const struct command *replay_try_streak(struct gl_replay *replay, const struct command *draw)
{
    const struct command *first = command_after(draw);
    const char *rest = draw_rows(replay, first);
    const bool has_drawn = rest != (const char *)first;
    replay->streak_pause = has_drawn ? 0 : replay->next_streak_pause;
    replay->next_streak_pause = MIN(2 * replay->streak_pause + !has_drawn, LONGEST_PAUSE);
    return &((const struct cmd_draw *)rest - 1)->head;
}

/* The rows of a streak. They have one size, so they lie evenly in the stream. */
#pragma once

#include <string.h>

#include "gl/replay/batch.h"

struct streak {
    const char *first;
    size_t stride;
    struct command heads[2]; /* of the changes */
    enum opcode draw_opcode;
    uint32_t set;           /* its number */
    size_t set_at, push_at; /* in a row */

    /* The pushed words go straight into the copy of what GL's program has. */
    uint32_t pushed_count, used_count; /* of the words; the program may not read them all */
    uint32_t *words, *target;
    GLint location;
    GLsizei vec4_count;
};

/* Which changes a row has. Loops are compiled once for each. */
enum row_shape {
    ROW_SET = 1 << 0,
    ROW_CONSTANTS = 1 << 1,
    ROW_BOTH = ROW_SET | ROW_CONSTANTS,
};

static inline const struct cmd_draw *row_draw(const struct streak *streak, const char *row)
{
    return (const struct cmd_draw *)(row + streak->stride) - 1;
}

static inline const struct cmd_push_constants *row_push(const struct streak *streak,
                                                        const char *row)
{
    return (const struct cmd_push_constants *)(row + streak->push_at);
}

/* It reads no command before it has seen the one in front, since the chunk may end there. */
static ALWAYS_INLINE bool is_row(const struct streak *streak, const char *row, enum row_shape shape)
{
    const struct command *heads = streak->heads;
    return !memcmp(row, &heads[0], sizeof(heads[0])) &&
           (shape != ROW_BOTH || !memcmp(row + heads[0].size_bytes, &heads[1], sizeof(heads[1]))) &&
           row_draw(streak, row)->head.opcode == streak->draw_opcode &&
           draw_is_single(&row_draw(streak, row)->draw) &&
           (shape == ROW_SET || row_push(streak, row)->word_count == streak->pushed_count);
}

/* Returns false if GL has them already. */
static ALWAYS_INLINE bool upload_constants(const struct streak *streak, const char *row)
{
    if (!take_words(streak->target, row_push(streak, row)->words, streak->used_count))
        return false;
    glUniform4uiv(streak->location, streak->vec4_count, streak->words);
    return true;
}

/* For rows with a set. Returns the first that it has not drawn. */
const char *replay_draw_tables(struct gl_replay *replay, const struct streak *streak,
                               enum row_shape shape);

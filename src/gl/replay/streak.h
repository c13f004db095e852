/* A streak: rows of commands with one shape. Each gives one set anew, or some push constants, or
 * both, and then draws. No changes cost GL less, so here replay's bookkeeping would show most. A
 * streak runs in loops that have none, and leaves its last row to put replay's state right. */
#pragma once

#include "gl/replay/replay_state.h"

const struct command *replay_try_streak(struct gl_replay *replay, const struct command *draw);

/* For a draw that has just bypassed the batch. Returns the last draw that GL has been given. */
static inline const struct command *replay_streak(struct gl_replay *replay,
                                                  const struct command *draw)
{
    if (!replay->streak_pause)
        return replay_try_streak(replay, draw);
    replay->streak_pause--;
    return draw;
}

/* The tables behind long descriptor arrays. contract/program.h gives their layout. Equal
 * descriptors share a row, and equal samplers a column, so a table needs handles only for distinct
 * pairs. */
#pragma once

#include "gl/replay/replay_state.h"

/* Returns the buffer texture for a table slot. It is built again only after its sets change. */
uint32_t gl_bindless_table(struct gl_replay *replay, const struct gl_binding *binding,
                           bool acquire);

/* Frees the tables that have not been used for a while, or all of them. */
void gl_bindless_sweep_tables(struct gl_context *context, bool all);

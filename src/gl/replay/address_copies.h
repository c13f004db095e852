/* Copies of addressed memory in one buffer, for when there are more allocations than windows. */
#pragma once

#include "gl/resource/addresses.h"
#include "gl/thread/context.h"

struct address_copies {
    struct gl_memory memory; /* the table, then the copies */
    struct gl_buffer buffer; /* over that, for a descriptor to name */
    GLuint snapshot;         /* of the copies before any shader wrote to them */
    GLuint scatter_program;
    const struct addressed_range *ranges; /* the caller's, until it gathers again */
    uint32_t count;
    uint32_t last_entry; /* of the table; it is empty, and stands for all higher numbers */
    uint64_t size_bytes;
    bool is_written;
};

void address_copies_gather(struct gl_context *context, struct address_copies *copies,
                           const struct addressed_range *ranges, uint32_t count);
/* Comes before each command that may write to the copies. */
void address_copies_prepare_writes(struct gl_context *context, struct address_copies *copies);
/* Writes the changes back with a shader, if there can be any. The copies are stale afterwards. */
void address_copies_scatter(struct gl_context *context, struct address_copies *copies);

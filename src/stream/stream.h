/* The arena that commands are recorded into. Once its pool is warm, recording allocates nothing. */
#pragma once

#include "util/alloc.h"
#include "util/macros.h"

enum opcode {
    OP_END,
    OP_JUMP,
    OP_EXECUTE,
    OP_DATA, /* room for the recorder's own use, which replay steps over */
    OP_BIND_PIPELINE,
    OP_SET_STATE,
    OP_BIND_SET,
    OP_BIND_PER_STAGE, /* of a per-stage set */
    OP_PUSH_DESCRIPTORS,
    OP_PUSH_PER_STAGE,
    OP_PUSH_CONSTANTS,
    OP_BIND_VERTEX_BUFFER,
    OP_BIND_INDEX_BUFFER,
    OP_LABEL,
    OP_DRAW,
    OP_DRAW_INDEXED,
    OP_DRAW_INDIRECT,
    OP_DISPATCH,
    OP_DISPATCH_INDIRECT,
    OP_BEGIN_RENDERING,
    OP_END_RENDERING,
    OP_CLEAR_ATTACHMENT,
    OP_TRANSFER, /* its detail says which: see transfer.h */
    OP_BARRIER,
    OP_SET_EVENT,
    OP_WAIT_EVENT,
    OP_BEGIN_QUERY,
    OP_END_QUERY,
    OP_WRITE_TIMESTAMP,
    OP_RESET_QUERIES,
    OP_COPY_QUERIES,
    OP_BEGIN_CONDITION,
    OP_END_CONDITION,
    OP_BIND_CAPTURE_BUFFER,
    OP_BEGIN_CAPTURE,
    OP_END_CAPTURE,
    OP_DRAW_BYTE_COUNT,
    OP_COUNT,
};

/* Whether the command draws, or sets state for draws, and so makes no write visible. */
static inline bool opcode_only_draws(enum opcode opcode)
{
    return opcode >= OP_DATA && opcode <= OP_DRAW_INDIRECT;
}

/* The head of every command. */
struct command {
    _Alignas(8) uint16_t opcode;
    uint16_t detail; /* a small operand, whose meaning each command gives */
    uint32_t size_bytes;
};

/* OP_JUMP leads to the next chunk; OP_EXECUTE runs a secondary command buffer and comes back. */
struct cmd_link {
    struct command head;
    const struct command *target;
};

struct stream_chunk;

/* The chunks that a command pool's buffers have given back. */
struct stream_pool {
    const VkAllocationCallbacks *allocator;
    struct stream_chunk *free_chunks;
};

struct stream {
    char *cursor;
    size_t room_bytes; /* a link always fits after this */
    struct stream_chunk *first_chunk;
    struct stream_chunk *last_chunk;
    struct stream_pool *pool;
    struct cmd_draw_indirect *last_indirect;
    VkResult result; /* a recording error sticks until the reset */
};

bool stream_grow(struct stream *stream, size_t size_bytes);
void stream_reset(struct stream *stream);
VkResult stream_end(struct stream *stream);
const struct command *stream_first(const struct stream *stream);
void stream_pool_trim(struct stream_pool *pool);

/* Returns the command with only its head filled, or NULL with the error kept in the stream. */
static inline void *stream_append(struct stream *stream, enum opcode opcode, uint32_t detail,
                                  size_t size_bytes)
{
    size_bytes = (size_bytes + 7) & ~(size_t)7;
    if (UNLIKELY(size_bytes > stream->room_bytes) && !stream_grow(stream, size_bytes))
        return NULL;
    struct command *command = (struct command *)stream->cursor;
    /* The GL thread read these lines last, and its core has to give them up. */
    __builtin_prefetch(stream->cursor + 512, 1);
    stream->cursor += size_bytes;
    stream->room_bytes -= size_bytes;
    *command = (struct command){(uint16_t)opcode, (uint16_t)detail, (uint32_t)size_bytes};
    return command;
}

/* Records a command of fixed size from designated initialisers for its fields. */
#define STREAM_RECORD(stream, type, opcode, detail, ...)                                           \
    do {                                                                                           \
        type *recorded = stream_append(stream, opcode, detail, sizeof(type));                      \
        if (recorded)                                                                              \
            *recorded = (type){.head = recorded->head, __VA_ARGS__};                               \
    } while (0)

static inline const struct command *command_next(const struct command *command)
{
    command = (const struct command *)((const char *)command + command->size_bytes);
    return UNLIKELY(command->opcode == OP_JUMP) ? ((const struct cmd_link *)command)->target
                                                : command;
}

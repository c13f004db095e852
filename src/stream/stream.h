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

#define MAX_SHORT_BYTES 1024

/* The chunks that a command pool's buffers have given back. */
struct stream_pool {
    const VkAllocationCallbacks *allocator;
    struct stream_chunk *free_chunks;
    struct command spare[MAX_SHORT_BYTES / sizeof(struct command)]; /* see stream_reserve() */
};

struct stream {
    char *cursor;
    char *end; /* of the room; a link always fits after this */
    struct stream_chunk *first_chunk;
    struct stream_chunk *last_chunk;
    struct stream_pool *pool;
    struct cmd_draw_indirect *last_indirect;
    VkResult result; /* a recording error sticks until the reset */
};

bool stream_grow(struct stream *stream, size_t size_bytes);
void stream_append_spare(struct stream *stream);
void stream_reset(struct stream *stream);
VkResult stream_end(struct stream *stream);
const struct command *stream_first(const struct stream *stream);
void stream_pool_trim(struct stream_pool *pool);

static inline size_t command_bytes(size_t size_bytes)
{
    return align_up_to_power(size_bytes, sizeof(struct command));
}

static inline bool stream_has_room(const struct stream *stream, size_t size_bytes)
{
    return command_bytes(size_bytes) <= (uintptr_t)stream->end - (uintptr_t)stream->cursor;
}

static inline void *command_start(void *place, enum opcode opcode, uint32_t detail,
                                  size_t size_bytes)
{
    /* The GL thread read these lines last, and its core has to give them up. */
    __builtin_prefetch((char *)place + 512, 1);
    *(struct command *)place =
        (struct command){(uint16_t)opcode, (uint16_t)detail, (uint32_t)command_bytes(size_bytes)};
    return place;
}

/* Returns the command with only its head filled, or NULL with the error kept in the stream. */
static inline void *stream_append(struct stream *stream, enum opcode opcode, uint32_t detail,
                                  size_t size_bytes)
{
    if (UNLIKELY(!stream_has_room(stream, size_bytes)) &&
        !stream_grow(stream, command_bytes(size_bytes)))
        return NULL;
    char *place = stream->cursor;
    stream->cursor += command_bytes(size_bytes);
    return command_start(place, opcode, detail, size_bytes);
}

/* The same for at most MAX_SHORT_BYTES, and stream_commit() has to follow. With no room, the
 * command is filled in the pool's spare. So a recorder's one call is its last step, and it saves no
 * registers. */
static inline void *stream_reserve(struct stream *stream, enum opcode opcode, uint32_t detail,
                                   size_t size_bytes)
{
    return command_start(LIKELY(stream_has_room(stream, size_bytes)) ? stream->cursor
                                                                     : (char *)stream->pool->spare,
                         opcode, detail, size_bytes);
}

static inline void stream_commit(struct stream *stream, const struct command *command)
{
    if (LIKELY((const char *)command == stream->cursor))
        stream->cursor += command->size_bytes;
    else
        stream_append_spare(stream);
}

/* Records a command of fixed size from designated initialisers for its fields. */
#define STREAM_RECORD(stream, type, opcode, detail, ...)                                           \
    do {                                                                                           \
        _Static_assert(sizeof(type) <= MAX_SHORT_BYTES, "it has to fit in the spare");             \
        type *recorded = stream_reserve(stream, opcode, detail, sizeof(type));                     \
        *recorded = (type){.head = recorded->head, __VA_ARGS__};                                   \
        stream_commit(stream, &recorded->head);                                                    \
    } while (0)

/* For replay, since another core wrote the stream. */
static inline void command_prefetch(const struct command *command)
{
    __builtin_prefetch((const char *)command + 1024);
}

/* It may be the chunk's OP_JUMP. */
static inline const struct command *command_after(const struct command *command)
{
    return (const struct command *)((const char *)command + command->size_bytes);
}

static inline const struct command *command_next(const struct command *command)
{
    command = command_after(command);
    return UNLIKELY(command->opcode == OP_JUMP) ? ((const struct cmd_link *)command)->target
                                                : command;
}

#include "stream/stream.h"

#include <string.h>

#include "util/log.h"

/* A stream's chunks double from the first size to the last, so short command buffers stay small. */
#define FIRST_CHUNK_BYTES ((size_t)2048)
#define LAST_CHUNK_BYTES ((size_t)32768)

struct stream_chunk {
    struct stream_chunk *next;
    size_t capacity_bytes;
    struct command commands[];
};

static struct stream_chunk *take_chunk(struct stream_pool *pool, size_t needed_bytes,
                                       size_t preferred_bytes)
{
    for (struct stream_chunk **link = &pool->free_chunks; *link; link = &(*link)->next) {
        struct stream_chunk *chunk = *link;
        if (chunk->capacity_bytes >= needed_bytes) {
            *link = chunk->next;
            return chunk;
        }
    }
    size_t capacity_bytes = MAX(needed_bytes, preferred_bytes);
    struct stream_chunk *chunk = host_alloc(pool->allocator, sizeof(*chunk) + capacity_bytes,
                                            VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (chunk)
        chunk->capacity_bytes = capacity_bytes;
    return chunk;
}

bool stream_grow(struct stream *stream, size_t size_bytes)
{
    if (stream->result != VK_SUCCESS)
        return false;

    struct stream_chunk *last = stream->last_chunk;
    size_t preferred_bytes =
        last ? MIN(2 * last->capacity_bytes, LAST_CHUNK_BYTES) : FIRST_CHUNK_BYTES;
    struct stream_chunk *chunk =
        take_chunk(stream->pool, size_bytes + sizeof(struct cmd_link), preferred_bytes);
    if (!chunk) {
        stream->result = OUT_OF_HOST_MEMORY();
        return false;
    }

    chunk->next = NULL;
    if (last) {
        *(struct cmd_link *)stream->cursor =
            (struct cmd_link){.head.opcode = OP_JUMP, .target = chunk->commands};
        last->next = chunk;
    } else {
        stream->first_chunk = chunk;
    }
    stream->last_chunk = chunk;
    stream->cursor = (char *)chunk->commands;
    stream->end = stream->cursor + chunk->capacity_bytes - sizeof(struct cmd_link);
    return true;
}

void stream_append_spare(struct stream *stream)
{
    const struct command *spare = stream->pool->spare;
    void *command = stream_append(stream, spare->opcode, spare->detail, spare->size_bytes);
    if (command)
        memcpy(command, spare, spare->size_bytes);
}

void stream_reset(struct stream *stream)
{
    if (stream->last_chunk) {
        stream->last_chunk->next = stream->pool->free_chunks;
        stream->pool->free_chunks = stream->first_chunk;
    }
    *stream = (struct stream){.pool = stream->pool};
}

VkResult stream_end(struct stream *stream)
{
    if (stream->cursor)
        *(struct command *)stream->cursor = (struct command){.opcode = OP_END};
    return stream->result;
}

const struct command *stream_first(const struct stream *stream)
{
    static const struct command nothing = {.opcode = OP_END};
    bool usable = stream->first_chunk && stream->result == VK_SUCCESS;
    return usable ? stream->first_chunk->commands : &nothing;
}

void stream_pool_trim(struct stream_pool *pool)
{
    while (pool->free_chunks) {
        struct stream_chunk *chunk = pool->free_chunks;
        pool->free_chunks = chunk->next;
        host_free(pool->allocator, chunk);
    }
}

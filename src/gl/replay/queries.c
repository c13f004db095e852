#include "gl/replay/queries.h"
#include "gl/replay/queue.h"
#include "gl/resource/query.h"

/* A later submission may have used the query again by now, and then it is not ours to collect. */
static void complete_query(struct gl_context *context, const struct gl_completion *completion)
{
    struct gl_query_pool *pool = completion->object;
    uint32_t index = (uint32_t)completion->value;
    if (pool->queries[index].use_count == completion->value >> 32)
        gl_query_collect(context, pool, index);
}

static void end(struct gl_context *context, struct gl_query_pool *pool, uint32_t index)
{
    struct gl_query *query = &pool->queries[index];
    query->ended = true;
    gl_queue_on_completion(
        context,
        (struct gl_completion){complete_query, pool, (uint64_t)query->use_count << 32 | index});
}

void replay_query(struct gl_replay *replay, const struct cmd_query *command)
{
    struct gl_context *context = replay->context;
    struct gl_query_pool *pool = command->pool;
    /* With multiview, each view has the next query. */
    uint32_t index = command->first + replay->rendering.view_ordinal;
    if (index >= pool->query_count)
        return;

    switch (command->head.opcode) {
    case OP_RESET_QUERIES:
        for (uint32_t i = 0; i < command->count; i++)
            gl_query_reset(context, &pool->queries[index + i]);
        break;
    case OP_WRITE_TIMESTAMP:
        gl_query_reset(context, &pool->queries[index]);
        gl_query_write_timestamp(context, &pool->queries[index]);
        end(context, pool, index);
        break;
    case OP_BEGIN_QUERY:
        gl_query_reset(context, &pool->queries[index]);
        gl_query_begin(context, pool, index);
        break;
    default:
        gl_query_end(context, pool);
        end(context, pool, index);
    }
}

void replay_copy_queries(struct gl_replay *replay, const struct cmd_copy_queries *command)
{
    struct gl_query_pool *pool = command->pool;
    size_t value_bytes = (command->flags & VK_QUERY_RESULT_64_BIT) ? 8 : 4;
    size_t values_bytes = pool->value_count * value_bytes;
    size_t end_bytes =
        values_bytes + ((command->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) ? value_bytes : 0);

    for (uint32_t i = 0; i < command->count; i++) {
        char result[(MAX_QUERY_VALUES + 1) * sizeof(uint64_t)];
        gl_query_collect(replay->context, pool, command->first + i);
        bool has_values = gl_query_write(pool, command->first + i, command->flags, result) ||
                          (command->flags & VK_QUERY_RESULT_PARTIAL_BIT);
        size_t start = has_values ? 0 : values_bytes;
        if (start == end_bytes)
            continue;
        struct gl_span span = gl_buffer_use(replay->context, command->target.buffer,
                                            command->target.offset + i * command->stride + start,
                                            end_bytes - start, true);
        glNamedBufferSubData(span.name, span.offset, (GLsizeiptr)(end_bytes - start),
                             result + start);
    }
}

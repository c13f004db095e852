#include "gl/replay/queries.h"
#include "gl/replay/queue.h"
#include "gl/resource/capture.h"
#include "gl/resource/query.h"
#include "gl/resource/upload.h"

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

    gl_capture_stop(context, true);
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
        gl_query_begin(context, pool, index, command->count);
        break;
    default:
        gl_query_end(context, pool, command->count);
        end(context, pool, index);
    }
}

/* GL can write a result to a buffer by itself, but cannot add up the parts of one. */
static bool copy_on_the_gpu(struct gl_context *context, const struct cmd_copy_queries *command,
                            const struct gl_query *query, struct gl_span target)
{
    const uint32_t value_count = command->pool->value_count;
    const bool is_wide = command->flags & VK_QUERY_RESULT_64_BIT;
    if (!GL_HAS(context->caps, ARB_query_buffer_object) || !query->ended ||
        query->parts.count != value_count)
        return false;
    for (uint32_t i = 0; i < value_count; i++, target.offset += is_wide ? 8 : 4) {
        const GLuint part = ((const GLuint *)query->parts.items)[i];
        if (is_wide)
            glGetQueryBufferObjectui64v(part, target.name, GL_QUERY_RESULT, target.offset);
        else
            glGetQueryBufferObjectuiv(part, target.name, GL_QUERY_RESULT, target.offset);
    }
    if (command->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT)
        gl_upload(context, target, is_wide ? (const void *)&(uint64_t){1} : &(uint32_t){1},
                  is_wide ? 8 : 4);
    return true;
}

void replay_copy_queries(struct gl_replay *replay, const struct cmd_copy_queries *command)
{
    struct gl_context *context = replay->context;
    struct gl_query_pool *pool = command->pool;
    size_t value_bytes = (command->flags & VK_QUERY_RESULT_64_BIT) ? 8 : 4;
    size_t values_bytes = pool->value_count * value_bytes;
    size_t end_bytes =
        values_bytes + ((command->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) ? value_bytes : 0);
    /* GL clamps a value that is too large, and a timestamp has to wrap. */
    const bool would_clamp = pool->type == VK_QUERY_TYPE_TIMESTAMP && value_bytes == 4;

    for (uint32_t i = 0; i < command->count; i++) {
        const uint32_t index = command->first + i;
        struct gl_span span =
            gl_buffer_use(context, command->target.buffer,
                          command->target.offset + i * command->stride, end_bytes, true);
        if (!would_clamp && copy_on_the_gpu(context, command, &pool->queries[index], span))
            continue;

        char result[(MAX_QUERY_VALUES + 1) * sizeof(uint64_t)];
        gl_query_collect(context, pool, index);
        bool has_values = gl_query_write(pool, index, command->flags, result) ||
                          (command->flags & VK_QUERY_RESULT_PARTIAL_BIT);
        size_t start = has_values ? 0 : values_bytes;
        span.offset += (intptr_t)start;
        if (start != end_bytes)
            gl_upload(context, span, result + start, end_bytes - start);
    }
}

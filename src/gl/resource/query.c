#include "gl/resource/query.h"
#include "gl/thread/device_state.h"

#include <stdlib.h>
#include <string.h>

static const GLenum statistic_targets[MAX_QUERY_VALUES] = {
    GL_VERTICES_SUBMITTED,
    GL_PRIMITIVES_SUBMITTED,
    GL_VERTEX_SHADER_INVOCATIONS,
    GL_GEOMETRY_SHADER_INVOCATIONS,
    GL_GEOMETRY_SHADER_PRIMITIVES_EMITTED,
    GL_CLIPPING_INPUT_PRIMITIVES,
    GL_CLIPPING_OUTPUT_PRIMITIVES,
    GL_FRAGMENT_SHADER_INVOCATIONS,
    GL_TESS_CONTROL_SHADER_PATCHES,
    GL_TESS_EVALUATION_SHADER_INVOCATIONS,
    GL_COMPUTE_SHADER_INVOCATIONS,
};

struct gl_query_pool *gl_query_pool_create(const VkQueryPoolCreateInfo *info)
{
    VkQueryPipelineStatisticFlags statistics = 0;
    if (info->queryType == VK_QUERY_TYPE_PIPELINE_STATISTICS)
        statistics = info->pipelineStatistics & bit_range(0, MAX_QUERY_VALUES);
    uint32_t value_count = statistics ? bit_count(statistics)
                           : info->queryType == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT ? 2
                                                                                            : 1;

    size_t values_bytes = (size_t)info->queryCount * value_count * sizeof(uint64_t);
    struct gl_query_pool *pool =
        calloc(1, sizeof(*pool) + values_bytes + info->queryCount * sizeof(struct gl_query));
    if (pool) {
        pool->type = info->queryType;
        pool->statistics = statistics;
        pool->value_count = value_count;
        pool->query_count = info->queryCount;
        pool->queries = (struct gl_query *)((char *)pool->values + values_bytes);
    }
    return pool;
}

static void drop_parts(struct gl_context *context, struct gl_query *query)
{
    if (query->parts.count)
        glDeleteQueries((GLsizei)query->parts.count, query->parts.items);
    context->stats.objects -= (int64_t)query->parts.count;
    query->parts.count = 0;
    query->ended = false;
}

static void destroy_pool(struct gl_context *context, struct gl_job *job)
{
    struct gl_query_pool *pool = CONTAINER_OF(job, struct gl_query_pool, job);
    for (uint32_t i = 0; i < pool->query_count; i++) {
        drop_parts(context, &pool->queries[i]);
        array_finish(&pool->queries[i].parts);
    }
    free(pool);
}

void gl_query_pool_destroy(struct gl_device *device, struct gl_query_pool *pool)
{
    pool->job.run = destroy_pool;
    gl_device_post(device, &pool->job);
}

static void write_value(void *target, uint32_t index, VkQueryResultFlags flags, uint64_t value)
{
    if (flags & VK_QUERY_RESULT_64_BIT)
        memcpy((char *)target + index * sizeof(uint64_t), &value, sizeof(uint64_t));
    else
        memcpy((char *)target + index * sizeof(uint32_t), &(uint32_t){(uint32_t)value},
               sizeof(uint32_t));
}

bool gl_query_write(const struct gl_query_pool *pool, uint32_t index, VkQueryResultFlags flags,
                    void *target)
{
    bool available = pool->queries[index].available;
    const uint64_t *values = &pool->values[(size_t)index * pool->value_count];
    for (uint32_t i = 0;
         (available || (flags & VK_QUERY_RESULT_PARTIAL_BIT)) && i < pool->value_count; i++)
        write_value(target, i, flags, available ? values[i] : 0);
    if (flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT)
        write_value(target, pool->value_count, flags, available);
    return available;
}

void gl_query_collect(struct gl_context *context, struct gl_query_pool *pool, uint32_t index)
{
    struct gl_query *query = &pool->queries[index];
    if (!query->ended)
        return;
    uint64_t *values = &pool->values[(size_t)index * pool->value_count];
    /* A capture has added to the values itself. */
    if (pool->type != VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT)
        memset(values, 0, pool->value_count * sizeof(uint64_t));
    for (size_t part = 0; part < query->parts.count; part++) {
        GLuint64 value = 0;
        glGetQueryObjectui64v(((GLuint *)query->parts.items)[part], GL_QUERY_RESULT, &value);
        values[part % pool->value_count] += value;
    }
    drop_parts(context, query);
    query->available = true;
}

static GLuint add_part(struct gl_context *context, struct gl_query *query)
{
    GLuint *name = ARRAY_ADD(&query->parts, GLuint);
    if (!name) {
        gl_context_lose(context, "out of host memory");
        return 0;
    }
    glGenQueries(1, name);
    context->stats.objects++;
    return *name;
}

static void switch_counting(struct gl_context *context, const struct active_query *active, bool on)
{
    if (!active->pool)
        return;
    bool occlusion = active->pool->type == VK_QUERY_TYPE_OCCLUSION;
    FOR_EACH_BIT (statistic, occlusion ? 1 : active->pool->statistics) {
        GLenum target = occlusion ? GL_SAMPLES_PASSED : statistic_targets[statistic];
        if (on)
            glBeginQuery(target, add_part(context, &active->pool->queries[active->index]));
        else
            glEndQuery(target);
    }
}

void gl_query_reset(struct gl_context *context, struct gl_query *query)
{
    drop_parts(context, query);
    query->use_count++;
    query->available = false;
}

void gl_query_write_timestamp(struct gl_context *context, struct gl_query *query)
{
    glQueryCounter(add_part(context, query), GL_TIMESTAMP);
}

static struct active_query *active_query_of(struct gl_context *context,
                                            const struct gl_query_pool *pool)
{
    return &context->counting.active[pool->type == VK_QUERY_TYPE_OCCLUSION];
}

void gl_query_begin(struct gl_context *context, struct gl_query_pool *pool, uint32_t index,
                    uint32_t stream)
{
    if (pool->type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT) {
        context->counting.streams[stream % MAX_CAPTURE_STREAMS] =
            memset(&pool->values[(size_t)index * pool->value_count], 0,
                   pool->value_count * sizeof(uint64_t));
        return;
    }
    struct active_query *active = active_query_of(context, pool);
    *active = (struct active_query){pool, index};
    if (!context->counting.is_paused)
        switch_counting(context, active, true);
}

void gl_query_end(struct gl_context *context, const struct gl_query_pool *pool, uint32_t stream)
{
    if (pool->type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT) {
        context->counting.streams[stream % MAX_CAPTURE_STREAMS] = NULL;
        return;
    }
    struct active_query *active = active_query_of(context, pool);
    if (!context->counting.is_paused)
        switch_counting(context, active, false);
    active->pool = NULL;
}

static void switch_all(struct gl_context *context, bool on)
{
    struct gl_counting *counting = &context->counting;
    if (counting->is_paused != on)
        return;
    for (size_t i = 0; i < ARRAY_SIZE(counting->active); i++)
        switch_counting(context, &counting->active[i], on);
    counting->is_paused = !on;
}

void gl_counting_pause(struct gl_context *context)
{
    switch_all(context, false);
}

void gl_counting_resume(struct gl_context *context)
{
    switch_all(context, true);
}

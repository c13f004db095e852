/* Query pools. The GL thread brings each result to the host once its submission is complete. */
#pragma once

#include "gl/thread/thread.h"
#include "util/array.h"

#define MAX_QUERY_VALUES 11

struct gl_query {
    atomic_bool available;
    /* The GL thread's own. A query that the driver's own work interrupts is a sum of parts. */
    bool ended;
    uint32_t use_count;
    struct array parts; /* GL query names, one for each value in turn */
};

struct gl_query_pool {
    struct gl_job job;
    VkQueryType type;
    VkQueryPipelineStatisticFlags statistics;
    uint32_t value_count; /* of each query */
    uint32_t query_count;
    struct gl_query *queries;
    uint64_t values[];
};

struct gl_query_pool *gl_query_pool_create(const VkQueryPoolCreateInfo *info);
void gl_query_pool_destroy(struct gl_device *device, struct gl_query_pool *pool);

/* Writes one query as vkGetQueryPoolResults does, and returns whether it was available. */
bool gl_query_write(const struct gl_query_pool *pool, uint32_t index, VkQueryResultFlags flags,
                    void *target);

/* ---- On the GL thread ---- */

void gl_query_reset(struct gl_context *context, struct gl_query *query);
void gl_query_write_timestamp(struct gl_context *context, struct gl_query *query);
void gl_query_begin(struct gl_context *context, struct gl_query_pool *pool, uint32_t index,
                    uint32_t stream);
void gl_query_end(struct gl_context *context, const struct gl_query_pool *pool, uint32_t stream);

/* Makes an ended query available. It waits for GL if it has to. */
void gl_query_collect(struct gl_context *context, struct gl_query_pool *pool, uint32_t index);

/* The driver's own draws and dispatches are not counted. */
void gl_counting_pause(struct gl_context *context);
void gl_counting_resume(struct gl_context *context);

#include "gl/resource/pipeline.h"
#include "gl/thread/device_state.h"

#include <stdlib.h>

static void destroy_pipeline(struct gl_context *context, struct gl_job *job)
{
    struct gl_pipeline *pipeline = CONTAINER_OF(job, struct gl_pipeline, job);
    for (uint32_t i = 0; i < pipeline->sampler_count; i++)
        gl_sampler_release(context, &pipeline->samplers[i]);
    if (pipeline->program)
        gl_program_release(context, pipeline->program);
    free(pipeline->samplers);
    free(pipeline->plain_sets);
    free(pipeline->bindings);
    free(pipeline);
}

void gl_pipeline_destroy(struct gl_device *device, struct gl_pipeline *pipeline)
{
    pipeline->job.run = destroy_pipeline;
    gl_device_post(device, &pipeline->job);
}

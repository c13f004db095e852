/* A pipeline: a program, the map from its GL slots to descriptors, and its fixed state. */
#pragma once

#include "gl/resource/binding_map.h"
#include "gl/resource/program.h"
#include "stream/state.h"

struct gl_pipeline {
    struct gl_job job;
    struct gl_program *program;
    bool writes_memory;
    bool reads_attachments;
    uint32_t binding_count;
    struct gl_binding *bindings;
    uint32_t sampler_count;
    struct gl_sampler *samplers;
    uint32_t static_fields; /* a bit for each state_field that binding it sets */
    struct graphics_state state;
};

/* Takes a pipeline that is only partly made too. */
void gl_pipeline_destroy(struct gl_device *device, struct gl_pipeline *pipeline);

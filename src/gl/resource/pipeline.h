/* A pipeline: a program, the map from its GL slots to descriptors, and its fixed state. */
#pragma once

#include "gl/resource/program.h"
#include "gl/resource/sampler.h"
#include "stream/state.h"

#define NOT_DYNAMIC UINT16_MAX
#define ALL_STAGES_ALIKE UINT8_MAX

/* Where to find a descriptor among the bound sets. */
struct descriptor_place {
    uint8_t set;
    uint8_t stage; /* in a per-stage set, which is searched by number; else ALL_STAGES_ALIKE */
    uint16_t dynamic_index;
    uint32_t offset_bytes;
    uint32_t number;
    uint32_t element;
    uint32_t count; /* of the elements from this one to the end of the binding */
};

struct gl_binding {
    struct shader_slot slot;
    uint32_t set_mask; /* the sets that it reads from */
    struct descriptor_place resource;
    struct descriptor_place sampler;
    struct gl_sampler *immutable; /* the pipeline's copy; for a table, one for each element */
    struct hash immutable_key;    /* of their states, for a table */
};

struct gl_pipeline {
    struct gl_job job;
    struct gl_program *program;
    bool writes_memory;
    uint32_t binding_count;
    struct gl_binding *bindings;
    uint32_t sampler_count;
    struct gl_sampler *samplers;
    uint32_t static_fields; /* a bit for each state_field that binding it sets */
    struct graphics_state state;
};

/* Takes a pipeline that is only partly made too. */
void gl_pipeline_destroy(struct gl_device *device, struct gl_pipeline *pipeline);

/* A pipeline: a program, the map from its GL slots to descriptors, and its fixed state. */
#pragma once

#include "gl/resource/plain_sets.h"
#include "gl/resource/program.h"
#include "stream/state.h"

struct gl_pipeline {
    struct gl_job job;
    struct gl_program *program;
    bool writes_memory;
    bool reads_attachments;
    bool is_simple; /* it does neither, and has plain_sets: its draws need no step between */
    uint32_t binding_count;
    struct gl_binding *bindings;
    struct plain_sets *plain_sets; /* NULL if it takes a detour or has windows */
    uint64_t binding_key; /* pipelines with the same one, unless 0, fill their slots alike */
    uint32_t sampler_count;
    struct gl_sampler *samplers;
    uint32_t static_fields;             /* a bit for each state_field that binding it sets */
    uint64_t state_key;                 /* a hash of the fingerprints */
    uint64_t fingerprints[FIELD_COUNT]; /* a hash of each static field, and 0 for the others */
    struct graphics_state state;
};

static inline bool uses_windows(const struct gl_pipeline *pipeline)
{
    const struct shader_windows *windows = &pipeline->program->shader.interface.windows;
    return windows->roams | windows->pushed_count;
}
static inline enum capture_primitive rasterized_primitive(const struct shader_capture *capture,
                                                          VkPrimitiveTopology topology)
{
    const uint32_t lines = BIT(VK_PRIMITIVE_TOPOLOGY_LINE_LIST) |
                           BIT(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP) |
                           BIT(VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY) |
                           BIT(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY);
    if (capture->primitive != CAPTURE_AS_DRAWN)
        return MIN(capture->primitive, CAPTURE_TRIANGLES);
    if (topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST)
        return CAPTURE_POINTS;
    return lines & BIT(topology % 32) ? CAPTURE_LINES : CAPTURE_TRIANGLES;
}

/* Takes a pipeline that is only partly made too. */
void gl_pipeline_destroy(struct gl_device *device, struct gl_pipeline *pipeline);

/* Making pipelines. pipeline.c leads; each of the other pipeline_*.c files does one part. */
#pragma once

#include "gl/resource/pipeline.h"
#include "stream/commands.h"
#include "vk/descriptor_set.h"
#include "vk/memory.h"

struct shader_module {
    struct hash hash;
    size_t word_count;
    uint32_t words[];
};

DEFINE_HANDLE(gl_pipeline, VkPipeline)
DEFINE_HANDLE(pipeline_cache, VkPipelineCache)

/* ---- pipeline_state.c ---- */

/* Reads the fixed-function state, and what the shaders have to know of it. */
void pipeline_read_state(struct gl_pipeline *pipeline, const VkGraphicsPipelineCreateInfo *info,
                         struct shader_options *options);
/* Without exact checks, the inputs of a binding are all out of bounds as soon as one is. It is for
 * robust shaders alone, so that other pipelines share a program whatever their inputs. */
void pipeline_share_vertex_bounds(const struct gl_pipeline *pipeline,
                                  struct shader_options *options);
void pipeline_fit_state_to_program(struct gl_pipeline *pipeline);

uint32_t vertex_divisor(VkVertexInputRate rate, uint32_t divisor);
void vertex_layout_add(struct vertex_layout *layout,
                       const VkVertexInputAttributeDescription *attribute);

/* ---- pipeline_bindings.c ---- */

/* A pipeline layout, flat, as the translator takes it. */
struct flat_layout {
    uint32_t count;
    struct shader_binding *bindings;
    const struct set_binding **sources; /* for each of them */
    uint32_t per_stage_sets;
};

VkResult flat_layout_init(struct flat_layout *flat, const struct pipeline_layout *layout);
void flat_layout_finish(struct flat_layout *flat);

/* Builds the map that replay walks, from the slots of the pipeline's program. */
VkResult pipeline_map_bindings(struct device *device, struct gl_pipeline *pipeline,
                               const struct flat_layout *flat);

/* ---- pipeline_cache.c ---- */

/* On a hit, *shader is the caller's to finish, and the binary lives as long as the cache. */
bool pipeline_cache_load(struct pipeline_cache *cache, struct hash key,
                         const struct shader_request *request, struct shader_program *shader,
                         struct gl_binary *binary);
bool pipeline_cache_has(struct pipeline_cache *cache, struct hash key);

/* A cache that finds no memory simply stays as it is. */
void pipeline_cache_store(struct pipeline_cache *cache, struct gl_device *gl,
                          struct gl_program *program);

/* ---- pipeline_debug.c ---- */

/* The GLSL is NULL where the translation failed. */
void pipeline_dump_shaders(struct hash key, const struct shader_request *request,
                           char *const *glsl);
void pipeline_log_bindings(const struct gl_pipeline *pipeline);
/* Tells the messengers of the first slow path that a device's descriptors take. */
void pipeline_warn_of_detours(struct device *device, const struct gl_pipeline *pipeline);

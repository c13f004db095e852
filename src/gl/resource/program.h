/* Linked GL programs. Pipelines that differ only in their state share one. */
#pragma once

#include "gl/thread/thread.h"
#include "util/map.h"

struct gl_program {
    struct map_node node; /* keyed by all that went into the translation */
    uint32_t users;
    uint32_t name;        /* as it was linked first, without its rare code */
    uint32_t used_name;   /* that one, or the one that gl_program_add_rare_code() made */
    uint32_t dead_params; /* the rare_params, until then */
    int32_t word_locations[WORD_ARRAY_COUNT]; /* -1 for those that GL has not as a uniform */
    uint32_t *words[WORD_ARRAY_COUNT];        /* what GL has for each */
    struct shader_program shader;
    uint32_t word_storage[];
};

/* What glGetProgramBinary gives. */
struct gl_binary {
    uint32_t format;
    uint32_t size_bytes;
    void *bytes;
};

/* Returns a new reference, or NULL. */
struct gl_program *gl_program_find(struct gl_device *device, struct hash key);

/* Links the shaders, or loads the binary if there is one and GL still takes it. The program takes
 * over *shader, also on failure. The entry points are only for naming a stage that GL refuses. */
VkResult gl_program_create(struct gl_device *device, struct hash key, struct shader_program *shader,
                           const struct gl_binary *binary,
                           const struct shader_source sources[STAGE_COUNT],
                           struct gl_program **program);

/* The bytes come from malloc. The binary is empty if GL gives none. */
struct gl_binary gl_program_get_binary(struct gl_device *device, struct gl_program *program);

/* On the GL thread. */
void gl_program_add_rare_code(struct gl_context *context, struct gl_program *program);
void gl_program_release(struct gl_context *context, struct gl_program *program);

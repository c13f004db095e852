#include "gl/resource/program.h"
#include "gl/host/profile.h"
#include "gl/resource/link.h"
#include "gl/thread/device_state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util/log.h"

struct gl_program *gl_program_find(struct gl_device *device, struct hash key)
{
    pthread_mutex_lock(&device->program_lock);
    struct gl_program *program = (struct gl_program *)map_find(&device->programs, key);
    if (program)
        program->users++;
    pthread_mutex_unlock(&device->program_lock);
    return program;
}

struct link_request {
    struct gl_program *program;
    const struct gl_binary *binary;
    const struct shader_source *sources;
};

/* Some GLs go on compiling in the background, and the first draw would wait for that. */
static void await_machine_code(const struct gl_caps *caps, GLuint program)
{
    for (GLint done = !GL_HAS(caps, KHR_parallel_shader_compile); !done;) {
        glGetProgramiv(program, GL_COMPLETION_STATUS_KHR, &done);
        if (!done)
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
}

/* GL's uniforms start as zeros. */
static void start_using(struct gl_program *program, GLuint name)
{
    static const char *const word_arrays[WORD_ARRAY_COUNT] = {
        [WORDS_PUSH] = "vkongl_push",
        [WORDS_SYSTEM] = "vkongl_system",
        [WORDS_PARAMS] = "vkongl_params",
    };
    program->used_name = name;
    for (uint32_t array = 0; array < WORD_ARRAY_COUNT; array++) {
        program->word_locations[array] = glGetUniformLocation(name, word_arrays[array]);
        memset(program->words[array], 0,
               sizeof(uint32_t[4]) * program->shader.interface.vec4_count[array]);
    }
}

static VkResult link_program(struct gl_context *context, void *argument)
{
    const struct link_request *request = argument;
    struct gl_program *program = request->program;

    program->name = gl_link_binary(context->caps, request->binary);
    if (!program->name)
        program->name = gl_link((const char *const *)program->shader.glsl, request->sources);
    if (!program->name) {
        VkResult result = gl_context_check_allocation(context, "a program");
        return result == VK_SUCCESS ? VK_ERROR_UNKNOWN : result;
    }

    if (context != &context->device->context)
        await_machine_code(context->caps, program->name);
    context->device->context.stats.objects++;
    gl_profile_check_program(context->caps, program->name);
    program->dead_params = program->shader.interface.rare_params;
    start_using(program, program->name);
    return VK_SUCCESS;
}

static struct gl_program *allocate(struct hash key, const struct shader_program *shader)
{
    size_t starts[WORD_ARRAY_COUNT + 1] = {0};
    for (uint32_t array = 0; array < WORD_ARRAY_COUNT; array++)
        starts[array + 1] = starts[array] + (size_t)4 * shader->interface.vec4_count[array];
    struct gl_program *program =
        calloc(1, sizeof(*program) + starts[WORD_ARRAY_COUNT] * sizeof(uint32_t));
    if (!program)
        return NULL;
    *program = (struct gl_program){.node.key = key, .users = 1, .shader = *shader};
    for (uint32_t array = 0; array < WORD_ARRAY_COUNT; array++)
        program->words[array] = program->word_storage + starts[array];
    return program;
}

VkResult gl_program_create(struct gl_device *device, struct hash key, struct shader_program *shader,
                           const struct gl_binary *binary,
                           const struct shader_source sources[STAGE_COUNT],
                           struct gl_program **created)
{
    struct gl_program *program = allocate(key, shader);
    struct link_request request = {program, binary, sources};
    VkResult result =
        program ? gl_linkers_call(device, link_program, &request) : OUT_OF_HOST_MEMORY();
    if (result != VK_SUCCESS) {
        shader_program_finish(shader);
        free(program);
        return result;
    }

    /* Two threads may add equal programs at once, which is harmless. */
    pthread_mutex_lock(&device->program_lock);
    map_add(&device->programs, &program->node);
    pthread_mutex_unlock(&device->program_lock);
    *created = program;
    return VK_SUCCESS;
}

struct binary_request {
    GLuint program;
    struct gl_binary binary;
};

static VkResult read_binary(struct gl_context *context, void *argument)
{
    struct binary_request *request = argument;
    GLint size_bytes = 0;
    if (context->caps->limits.program_binary_formats)
        glGetProgramiv(request->program, GL_PROGRAM_BINARY_LENGTH, &size_bytes);
    request->binary.bytes = size_bytes > 0 ? malloc((size_t)size_bytes) : NULL;
    if (request->binary.bytes) {
        GLsizei written = 0;
        glGetProgramBinary(request->program, size_bytes, &written, &request->binary.format,
                           request->binary.bytes);
        request->binary.size_bytes = (uint32_t)written;
    }
    return VK_SUCCESS;
}

struct gl_binary gl_program_get_binary(struct gl_device *device, struct gl_program *program)
{
    struct binary_request request = {.program = program->name};
    pthread_mutex_lock(&device->binary_lock);
    gl_linkers_call(device, read_binary, &request);
    pthread_mutex_unlock(&device->binary_lock);
    return request.binary;
}

/* Returns NULL when out of memory. */
static char *with_rare_code(const char *glsl)
{
    const int first_line = (int)strcspn(glsl, "\n");
    char *text;
    return asprintf(&text, "%.*s\n" SHADER_RARE_CODE_LINE "%s", first_line, glsl,
                    glsl + first_line) < 0
               ? NULL
               : text;
}

void gl_program_add_rare_code(struct gl_context *context, struct gl_program *program)
{
    char *glsl[STAGE_COUNT] = {0};
    bool whole = true;
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
        if (program->shader.glsl[stage]) {
            glsl[stage] = with_rare_code(program->shader.glsl[stage]);
            whole &= glsl[stage] != NULL;
        }
    }
    const GLuint name = whole ? gl_link((const char *const *)glsl, NULL) : 0;
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
        free(glsl[stage]);

    program->dead_params = 0;
    if (name)
        start_using(program, name);
    else
        gl_context_lose(context, "a program cannot be linked for its images and samplers");
}

void gl_program_release(struct gl_context *context, struct gl_program *program)
{
    struct gl_device *device = context->device;
    pthread_mutex_lock(&device->program_lock);
    bool unused = --program->users == 0;
    if (unused)
        map_remove(&device->programs, &program->node);
    pthread_mutex_unlock(&device->program_lock);
    if (!unused)
        return;

    if (program->used_name != program->name)
        glDeleteProgram(program->used_name);
    glDeleteProgram(program->name);
    context->stats.objects--;
    shader_program_finish(&program->shader);
    free(program);
}

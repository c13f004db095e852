#include "gl/resource/program.h"

#include <stdlib.h>

#include "gl/host/profile.h"
#include "gl/thread/context.h"
#include "util/log.h"

void gl_program_table_init(struct gl_program_table *table)
{
    pthread_mutex_init(&table->lock, NULL);
}

void gl_program_table_finish(struct gl_program_table *table)
{
    map_finish(&table->programs);
    pthread_mutex_destroy(&table->lock);
}

struct gl_program *gl_program_find(struct gl_device *device, struct hash key)
{
    struct gl_program_table *table = gl_device_programs(device);
    pthread_mutex_lock(&table->lock);
    struct gl_program *program = (struct gl_program *)map_find(&table->programs, key);
    if (program)
        program->users++;
    pthread_mutex_unlock(&table->lock);
    return program;
}

static bool attach_shader(GLuint program, enum shader_stage stage, const char *glsl,
                          const char *entry_point)
{
    static const GLenum types[STAGE_COUNT] = {
        GL_VERTEX_SHADER,   GL_TESS_CONTROL_SHADER, GL_TESS_EVALUATION_SHADER,
        GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER,     GL_COMPUTE_SHADER,
    };
    GLuint shader = glCreateShader(types[stage]);
    glShaderSource(shader, 1, &glsl, NULL);
    glCompileShader(shader);
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (compiled) {
        glAttachShader(program, shader);
    } else {
        char cause[512] = "";
        glGetShaderInfoLog(shader, sizeof(cause), NULL, cause);
        log_message(LOG_ERROR, "%s shader \"%.64s\": GL refused its translation: %s",
                    shader_stage_name(stage), entry_point, cause);
    }
    glDeleteShader(shader);
    return compiled;
}

static bool is_linked(GLuint program)
{
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    return linked;
}

/* The sources are NULL for the driver's own programs. */
static GLuint link_glsl(const char *const glsl[STAGE_COUNT], const struct shader_source *sources)
{
    GLuint program = glCreateProgram();
    glProgramParameteri(program, GL_PROGRAM_BINARY_RETRIEVABLE_HINT, GL_TRUE);
    bool compiled = true;
    for (uint32_t stage = 0; compiled && stage < STAGE_COUNT; stage++) {
        const char *entry_point = sources ? sources[stage].entry_point : NULL;
        if (glsl[stage])
            compiled = attach_shader(program, stage, glsl[stage],
                                     entry_point ? entry_point : "(the driver's own)");
    }
    if (compiled)
        glLinkProgram(program);

    if (!compiled || !is_linked(program)) {
        char cause[512] = "";
        glGetProgramInfoLog(program, sizeof(cause), NULL, cause);
        if (compiled)
            log_message(LOG_ERROR, "GL could not link a pipeline's shaders: %s", cause);
        glDeleteProgram(program);
        return 0;
    }

    /* Detaching frees the shaders' source and syntax trees. */
    GLuint shaders[STAGE_COUNT];
    GLsizei count = 0;
    glGetAttachedShaders(program, STAGE_COUNT, &count, shaders);
    for (GLsizei i = 0; i < count; i++)
        glDetachShader(program, shaders[i]);
    return program;
}

GLuint gl_context_link(struct gl_context *context, const char *const sources[STAGE_COUNT])
{
    return link_glsl(sources, NULL);
}

static GLuint load_binary(const struct gl_context *context, const struct gl_binary *binary)
{
    if (!binary || !binary->size_bytes || !context->caps->limits.program_binary_formats)
        return 0;
    GLuint program = glCreateProgram();
    glProgramParameteri(program, GL_PROGRAM_BINARY_RETRIEVABLE_HINT, GL_TRUE);
    glProgramBinary(program, binary->format, binary->bytes, (GLsizei)binary->size_bytes);
    if (is_linked(program))
        return program;
    glDeleteProgram(program);
    return 0;
}

struct link_request {
    struct gl_program *program;
    const struct gl_binary *binary;
    const struct shader_source *sources;
};

static VkResult link_program(struct gl_context *context, void *argument)
{
    static const char *const word_arrays[WORD_ARRAY_COUNT] = {
        [WORDS_PUSH] = "vkongl_push",
        [WORDS_SYSTEM] = "vkongl_system",
        [WORDS_PARAMS] = "vkongl_params",
    };
    const struct link_request *request = argument;
    struct gl_program *program = request->program;

    program->name = load_binary(context, request->binary);
    if (!program->name)
        program->name = link_glsl((const char *const *)program->shader.glsl, request->sources);
    if (!program->name) {
        VkResult result = gl_context_check_allocation(context, "a program");
        return result == VK_SUCCESS ? VK_ERROR_UNKNOWN : result;
    }

    context->stats.objects++;
    gl_profile_check_program(context, program->name);
    for (uint32_t array = 0; array < WORD_ARRAY_COUNT; array++)
        program->word_locations[array] = glGetUniformLocation(program->name, word_arrays[array]);
    return VK_SUCCESS;
}

VkResult gl_program_create(struct gl_device *device, struct hash key, struct shader_program *shader,
                           const struct gl_binary *binary,
                           const struct shader_source sources[STAGE_COUNT],
                           struct gl_program **created)
{
    struct gl_program *program = malloc(sizeof(*program));
    if (program)
        *program = (struct gl_program){.node.key = key, .users = 1, .shader = *shader};
    struct link_request request = {program, binary, sources};
    VkResult result =
        program ? gl_device_call(device, link_program, &request) : OUT_OF_HOST_MEMORY();
    if (result != VK_SUCCESS) {
        shader_program_finish(shader);
        free(program);
        return result;
    }

    /* Two threads may add equal programs at once, which is harmless. */
    struct gl_program_table *table = gl_device_programs(device);
    pthread_mutex_lock(&table->lock);
    map_add(&table->programs, &program->node);
    pthread_mutex_unlock(&table->lock);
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
    gl_device_call(device, read_binary, &request);
    return request.binary;
}

void gl_program_release(struct gl_context *context, struct gl_program *program)
{
    struct gl_program_table *table = gl_device_programs(context->device);
    pthread_mutex_lock(&table->lock);
    bool unused = --program->users == 0;
    if (unused)
        map_remove(&table->programs, &program->node);
    pthread_mutex_unlock(&table->lock);
    if (!unused)
        return;

    glDeleteProgram(program->name);
    context->stats.objects--;
    shader_program_finish(&program->shader);
    free(program);
}

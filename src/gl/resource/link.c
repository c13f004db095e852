#include "gl/resource/link.h"

#include "gl/resource/captured_varyings.h"
#include "util/log.h"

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

GLuint gl_link(const char *const glsl[STAGE_COUNT], const struct shader_source *sources)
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
    compiled = compiled && gl_name_captured_varyings(program, glsl);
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

GLuint gl_link_binary(const struct gl_caps *caps, const struct gl_binary *binary)
{
    if (!binary || !binary->size_bytes || !caps->limits.program_binary_formats)
        return 0;
    GLuint program = glCreateProgram();
    glProgramParameteri(program, GL_PROGRAM_BINARY_RETRIEVABLE_HINT, GL_TRUE);
    glProgramBinary(program, binary->format, binary->bytes, (GLsizei)binary->size_bytes);
    if (is_linked(program))
        return program;
    glDeleteProgram(program);
    return 0;
}

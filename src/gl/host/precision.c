#include "gl/host/precision.h"

#include <epoxy/gl.h>
#include <math.h>

#include "shaders/precision_comp.h"
#include "shaders/slivers_vert.h"
#include "shaders/white_frag.h"

#define STEPS 1024
#define MOST_BITS 8

/* The most bits for which every weight is within one step of the exact one. GL may round the
 * filtered value to the format, which says nothing of the weight. */
static int32_t bits_of(const float *weights, float rounding)
{
    float worst = 0;
    for (int i = 0; i < STEPS; i++) {
        const float error = fabsf(weights[i] - (float)i / STEPS);
        worst = error <= worst ? worst : error;
    }
    int32_t bits = 0;
    while (bits < MOST_BITS && worst <= rounding + 1.0f / (float)(2 << bits))
        bits++;
    return bits;
}

/* Level 0 is a texel of 0 beside one of 1, and level 1 is 1. Of the formats, the narrow one may
 * take a faster and coarser path. */
static void measure_filter(struct gl_limits *limits, GLenum format, float rounding)
{
    GLuint texture, buffer;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 2, format, 2, 1);
    glTextureSubImage2D(texture, 0, 0, 0, 2, 1, GL_RED, GL_FLOAT, (float[]){0, 1});
    glTextureSubImage2D(texture, 1, 0, 0, 1, 1, GL_RED, GL_FLOAT, (float[]){1});
    glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glBindTextureUnit(0, texture);

    static float weights[2][STEPS];
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(weights), weights, GL_STREAM_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glDispatchCompute(2 * STEPS / 64, 1, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetNamedBufferSubData(buffer, 0, sizeof(weights), weights);
    limits->sub_texel_bits = MIN(limits->sub_texel_bits, bits_of(weights[0], rounding));
    limits->mipmap_bits = MIN(limits->mipmap_bits, bits_of(weights[1], rounding));
    glDeleteBuffers(1, &buffer);
    glDeleteTextures(1, &texture);
}

static void attach_shader(GLuint program, GLenum type, const char *source)
{
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static int32_t measure_subpixel_bits(void)
{
    const GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, slivers_vert);
    attach_shader(program, GL_FRAGMENT_SHADER, white_frag);
    glLinkProgram(program);
    glUseProgram(program);

    uint32_t pixels[MOST_BITS] = {0};
    GLuint row, framebuffer, vertex_array;
    glCreateTextures(GL_TEXTURE_2D, 1, &row);
    glTextureStorage2D(row, 1, GL_RGBA8, MOST_BITS, 1);
    glTextureSubImage2D(row, 0, 0, 0, MOST_BITS, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, row, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glCreateVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glViewport(0, 0, MOST_BITS, 1);
    glDrawArrays(GL_TRIANGLES, 0, 3 * MOST_BITS);
    glReadPixels(0, 0, MOST_BITS, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glDeleteVertexArrays(1, &vertex_array);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteTextures(1, &row);
    glDeleteProgram(program);

    int32_t bits = 0;
    while (bits < MOST_BITS && pixels[bits] == UINT32_MAX)
        bits++;
    return bits;
}

void gl_measure_precision(struct gl_limits *limits)
{
    /* Many of Mesa's drivers answer with the least that GL allows, whatever they have. */
    if (limits->subpixel_bits < MOST_BITS) {
        const int32_t measured = measure_subpixel_bits();
        limits->subpixel_bits = MAX(limits->subpixel_bits, measured);
    }

    const GLuint program =
        glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &(const char *){precision_comp});
    glUseProgram(program);
    limits->sub_texel_bits = limits->mipmap_bits = MOST_BITS;
    measure_filter(limits, GL_RGBA8, 1.0f / 255);
    measure_filter(limits, GL_RGBA16F, 0);
    glDeleteProgram(program);
}

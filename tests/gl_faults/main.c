/* Plain GL, with no vkongl: the faults of GL drivers that a known failure, a skipped test or a
 * withheld feature is blamed on. Run it as `scripts/lane LANE build/tests/gl_faults/gl-faults`. */
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <math.h>
#include <stdio.h>

#define COVER "gl_Position = vec4(gl_VertexID / 2 * 4 - 1, gl_VertexID % 2 * 4 - 1, 0, 1);"

static void attach(GLuint program, GLenum type, const char *source)
{
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 2, (const char *[]){"#version 430\n", source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static GLuint start_program(const char *fragment)
{
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, "out int id; void main() { id = gl_VertexID;" COVER "}");
    attach(program, GL_FRAGMENT_SHADER, fragment);
    return program;
}

/* Draws over one pixel that holds `before` in each channel, and returns its alpha. */
static float draw(GLuint program, GLenum mode, GLenum format, float before)
{
    GLuint target, framebuffer;
    glCreateTextures(GL_TEXTURE_2D, 1, &target);
    glTextureStorage2D(target, 1, format, 1, 1);
    float pixel[4] = {before, before, before, before};
    glTextureSubImage2D(target, 0, 0, 0, 1, 1, GL_RGBA, GL_FLOAT, pixel);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, target, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, 1, 1);
    glLinkProgram(program);
    glUseProgram(program);
    glDrawArrays(mode, 0, 3);
    glGetTextureImage(target, 0, GL_RGBA, GL_FLOAT, sizeof(pixel), pixel);
    return pixel[3];
}

/* 1 * min(1 + 0.5, 1) - 0.5 * (1 - 0.4) */
static float blend_into_snorm(void)
{
    glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, 0.4f);
    glBlendFuncSeparate(GL_DST_COLOR, GL_SRC_COLOR, GL_ONE_MINUS_DST_ALPHA,
                        GL_ONE_MINUS_CONSTANT_ALPHA);
    float alpha = draw(start_program("out vec4 color; void main() { color = vec4(1); }"),
                       GL_TRIANGLES, GL_RGBA16_SNORM, -0.5f);
    glDisable(GL_BLEND);
    return alpha;
}

static float read_another_invocations_output(void)
{
    GLuint program =
        start_program("in float seen; out vec4 color; void main() { color = vec4(seen); }");
    attach(program, GL_TESS_CONTROL_SHADER,
           "layout(vertices = 3) out; in int id[]; out int own[]; patch out int sum;"
           "void main() {"
           "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
           "    if (id[1] == 1) own[gl_InvocationID] = id[gl_InvocationID] * id[gl_InvocationID];"
           "    barrier();"
           "    sum = own[0] + own[1] + own[2];"
           "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"
           "}");
    attach(program, GL_TESS_EVALUATION_SHADER,
           "layout(triangles) in; in int own[]; patch in int sum; out float seen;"
           "void main() {"
           "    seen = sum + own[0]; gl_Position = vec4(0);"
           "    for (int i = 0; i < 3; i++) gl_Position += gl_in[i].gl_Position * gl_TessCoord[i];"
           "}");
    return draw(program, GL_PATCHES, GL_RGBA32F, 0);
}

/* Each level holds its number. The footprint is 8 by 1 texels, so only level 0 is needed. */
static float filter_anisotropically(void)
{
    GLuint texture, sampler;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 5, GL_R32F, 16, 16);
    for (GLint level = 0; level < 5; level++)
        glClearTexImage(texture, level, GL_RED, GL_FLOAT, &(float){(float)level});
    glCreateSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glSamplerParameterf(sampler, GL_TEXTURE_MAX_ANISOTROPY, 16);
    glBindTextureUnit(0, texture);
    glBindSampler(0, sampler);
    return draw(start_program("uniform sampler2D image; out vec4 color; void main() {"
                              "    color = texture(image, gl_FragCoord.xy * vec2(.5, .0625)).xxxx;"
                              "}"),
                GL_TRIANGLES, GL_RGBA32F, 0);
}

/* Returns how many of a pixel's four samples were written. */
static float cover_each_sample_by_its_alpha(void)
{
    GLuint samples, framebuffer;
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &samples);
    glTextureStorage2DMultisample(samples, 4, GL_RGBA8, 1, 1, GL_TRUE);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, samples, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glClear(GL_COLOR_BUFFER_BIT);
    GLuint program =
        start_program("out vec4 color; void main() { color = vec4(1, 1, 1, gl_SampleID == 2); }");
    glLinkProgram(program);
    glUseProgram(program);
    glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(GL_SAMPLE_ALPHA_TO_COVERAGE);
    glBindTextureUnit(1, samples);
    return draw(
        start_program("layout(binding = 1) uniform sampler2DMS image; out vec4 color;"
                      "void main() {"
                      "    color = vec4(0);"
                      "    for (int i = 0; i < 4; i++) color += texelFetch(image, ivec2(0), i).x;"
                      "}"),
        GL_TRIANGLES, GL_RGBA32F, 0);
}

static float add_to_one_sample(void)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &texture);
    glTextureStorage2DMultisample(texture, 4, GL_R32UI, 1, 1, GL_TRUE);
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    return draw(start_program("layout(r32ui) uniform uimage2DMS image; out vec4 color;"
                              "void main() {"
                              "    imageAtomicExchange(image, ivec2(0), 0, 1u);"
                              "    imageAtomicExchange(image, ivec2(0), 2, 5u);"
                              "    color = vec4(imageAtomicOr(image, ivec2(0), 0, 0u));"
                              "}"),
                GL_TRIANGLES, GL_RGBA32F, 0);
}

static float load_through_a_buffer_image_handle(void)
{
    GLuint buffer, texture;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(float), &(float){7}, GL_STATIC_DRAW);
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &texture);
    glTextureBuffer(texture, GL_R32F, buffer);
    GLuint64 handle = glGetImageHandleARB(texture, 0, GL_FALSE, 0, GL_R32F);
    glMakeImageHandleResidentARB(handle, GL_READ_ONLY);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 2 * sizeof(handle), (GLuint64[]){handle, 0}, GL_STATIC_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    return draw(start_program("#extension GL_ARB_bindless_texture : require\n"
                              "layout(binding = 0) uniform B { layout(r32f) imageBuffer image; };"
                              "out vec4 color; void main() { color = imageLoad(image, 0).xxxx; }"),
                GL_TRIANGLES, GL_RGBA32F, 0);
}

static float choose_among_512_cases(void)
{
    static char source[32768];
    char *end = source + sprintf(source, "uniform int which = 7; out vec4 color;"
                                         "void main() { switch (which) {");
    for (int i = 0; i < 512; i++)
        end += sprintf(end, "case %d: color = vec4(%d); break;", i, 3 * i);
    sprintf(end, "} }");
    return draw(start_program(source), GL_TRIANGLES, GL_RGBA32F, 0);
}

static const struct {
    const char *what;
    float (*run)(void);
    float expected;
    const char *extension;
} cases[] = {
    {"blending into SNORM", blend_into_snorm, 0.7f},
    {"another control invocation's output", read_another_invocations_output, 5},
    {"anisotropic filtering", filter_anisotropically, 0, "GL_ARB_texture_filter_anisotropic"},
    {"alpha to coverage for each sample", cover_each_sample_by_its_alpha, 1},
    {"an atomic on one sample", add_to_one_sample, 1},
    {"a buffer image's handle", load_through_a_buffer_image_handle, 7, "GL_ARB_bindless_texture"},
    {"a switch of 512 cases", choose_among_512_cases, 21},
};

int main(void)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API) ||
        !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                        eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version))) {
        fprintf(stderr, "gl-faults: cannot make a GL 4.3 context\n");
        return 1;
    }
    GLuint vertex_array;
    glCreateVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);

    setbuf(stdout, NULL);
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        if (cases[i].extension && !epoxy_has_gl_extension(cases[i].extension))
            continue;
        /* This comes first, since the fault may be a crash. */
        printf("%s should give %g, and gives ", cases[i].what, cases[i].expected);
        float seen = cases[i].run();
        const char *verdict = fabsf(seen - cases[i].expected) < 0.01f ? "right" : "WRONG";
        printf("%g: %s\n", seen, glGetError() ? "GL error" : verdict);
    }
    return 0;
}

/* The draw cases in plain GL: direct state access, and only the calls that each change needs. */
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "protocol.h"
#include "util/clock.h"

static GLuint materials, pictures[PICTURES], programs[PIPELINES], target;

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "bench-gl: cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void open_context(void)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    require(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API), "start EGL");
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    require(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context),
            "make a GL 4.3 context");
}

static void attach_shader(GLuint program, GLenum type, const char *path, uint32_t variant)
{
    char source[4096] = "";
    FILE *file = fopen(path, "r");
    require(file && fread(source, 1, sizeof(source) - 1, file), "read a shader");
    fclose(file);
    GLuint shader = glCreateShader(type);
    char heading[64];
    snprintf(heading, sizeof(heading), "#version 430\n#define VARIANT %u", variant);
    glShaderSource(shader, 2, (const char *[]){heading, source + strcspn(source, "\n")}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void create_scene(void)
{
    for (uint32_t i = PIPELINES; i--;) {
        programs[i] = glCreateProgram();
        attach_shader(programs[i], GL_VERTEX_SHADER, SHADER_FOLDER "/dot.vert", 0);
        attach_shader(programs[i], GL_FRAGMENT_SHADER, SHADER_FOLDER "/dot.frag", i);
        glLinkProgram(programs[i]);
        glUseProgram(programs[i]);
        glUniform1f(0, (float)blue_of(0) / 255);
    }

    static uint32_t draws[INDIRECT_DRAWS][4];
    fill_indirect_draws(draws);
    GLuint commands;
    glCreateBuffers(1, &commands);
    glNamedBufferStorage(commands, sizeof(draws), draws, 0);
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, commands);

    static float colors[MATERIALS][MATERIAL_STRIDE / sizeof(float)];
    for (uint32_t i = 0; i < MATERIALS; i++)
        colors[i][0] = (float)red_of(i) / 255;
    glCreateBuffers(1, &materials);
    glNamedBufferStorage(materials, sizeof(colors), colors, 0);

    glCreateTextures(GL_TEXTURE_2D, PICTURES, pictures);
    for (uint32_t i = 0; i < PICTURES; i++) {
        glTextureStorage2D(pictures[i], 1, GL_RGBA8, 1, 1);
        glTextureSubImage2D(pictures[i], 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                            (uint8_t[4]){0, green_of(i)});
        glTextureParameteri(pictures[i], GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTextureParameteri(pictures[i], GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    }

    GLuint framebuffer, vertex_array;
    glCreateTextures(GL_TEXTURE_2D, 1, &target);
    glTextureStorage2D(target, 1, GL_RGBA8, SIDE, SIDE);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, target, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glCreateVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glViewport(0, 0, SIDE, SIDE);
    glDisable(GL_DITHER);
    require(glGetError() == GL_NO_ERROR, "set the scene up");
}

static void bind_material(uint32_t draw)
{
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, materials,
                      (GLintptr)(draw % MATERIALS) * MATERIAL_STRIDE, 4 * sizeof(float));
    glBindTextureUnit(1, pictures[draw % PICTURES]);
}

static void use_pipeline(uint32_t next)
{
    static uint32_t last;
    glUseProgram(programs[next]);
    if (blends(next) != blends(last))
        (blends(next) ? glEnable : glDisable)(GL_BLEND);
    if (culls(next) != culls(last))
        (culls(next) ? glEnable : glDisable)(GL_CULL_FACE);
    last = next;
}

static struct figures draw_frame(uint32_t change, uint32_t count)
{
    uint64_t start_ns = clock_now_ns();
    glClear(GL_COLOR_BUFFER_BIT);
    use_pipeline(0);
    bind_material(0);
    glUniform1f(0, (float)blue_of(0) / 255);
    for (uint32_t draw = 0; draw < count; draw++) {
        if (changes_constant(change))
            glUniform1f(0, (float)blue_of(draw) / 255);
        if (change == CHANGE_PIPELINE)
            use_pipeline(draw % PIPELINES);
        else if (changes_material(change))
            bind_material(draw);
        if (change >= CHANGE_INDIRECT) /* NOLINTNEXTLINE(performance-no-int-to-ptr): an offset */
            glDrawArraysIndirect(GL_TRIANGLES, (const void *)(4 * sizeof(uint32_t) * draw));
        else
            glDrawArrays(GL_TRIANGLES, (GLint)(3 * draw), 3);
    }
    glFinish();
    double frame_ns = (double)(clock_now_ns() - start_ns);

    static uint8_t pixels[SIDE * SIDE * 4];
    glGetTextureImage(target, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(pixels), pixels);
    check_pixels(pixels, change, count);
    return (struct figures){0, frame_ns / count};
}

int main(void)
{
    static const struct bench_case cases[] = {DRAW_CASES(draw_frame)};
    open_context();
    create_scene();
    return serve(cases, sizeof(cases) / sizeof(cases[0]));
}

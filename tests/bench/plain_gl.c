/* The draw cases in plain GL: direct state access, and only the calls that each change needs. */
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <stdio.h>
#include <stdlib.h>

#include "protocol.h"
#include "util/clock.h"

static GLuint materials, pictures[PICTURES], target;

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
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
    require(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context),
            "make a GL 4.5 context");
}

static void attach_shader(GLuint program, GLenum type, const char *path)
{
    char source[4096] = "";
    FILE *file = fopen(path, "r");
    require(file && fread(source, 1, sizeof(source) - 1, file), "read a shader");
    fclose(file);
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &(const char *){source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void create_scene(void)
{
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, SHADER_FOLDER "/dot.vert");
    attach_shader(program, GL_FRAGMENT_SHADER, SHADER_FOLDER "/dot.frag");
    glLinkProgram(program);
    glUseProgram(program);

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

static struct figures draw_frame(uint32_t change, uint32_t count)
{
    uint64_t start_ns = clock_now_ns();
    glClear(GL_COLOR_BUFFER_BIT);
    bind_material(0);
    glUniform1f(0, (float)blue_of(0) / 255);
    for (uint32_t draw = 0; draw < count; draw++) {
        if (change == CHANGE_CONSTANTS)
            glUniform1f(0, (float)blue_of(draw) / 255);
        else if (change != CHANGE_NOTHING)
            bind_material(draw);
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
    static const struct bench_case cases[] = {
        {"same", draw_frame, CHANGE_NOTHING},
        {"push", draw_frame, CHANGE_BY_PUSH},
        {"sets", draw_frame, CHANGE_BY_SETS},
        {"constants", draw_frame, CHANGE_CONSTANTS},
    };
    open_context();
    create_scene();
    return serve(cases, sizeof(cases) / sizeof(cases[0]));
}

#include "faults.h"

void attach(GLuint program, GLenum type, const char *source)
{
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 2, (const char *[]){"#version 430\n", source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

GLuint start_program(const char *fragment)
{
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, "out int id; void main() { id = gl_VertexID;" COVER "}");
    attach(program, GL_FRAGMENT_SHADER, fragment);
    return program;
}

float draw(GLuint program, GLenum mode, GLenum format, float before)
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

/* Faults of blending, filtering and image access. */
#include "faults.h"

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

static float count_the_layers_of_a_view(void)
{
    GLuint texture, view;
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &texture);
    glTextureStorage3D(texture, 1, GL_RGBA8, 1, 1, 4);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D_ARRAY, texture, GL_RGBA8, 0, 1, 0, 2);
    glBindTextureUnit(0, view);
    return draw(start_program("uniform sampler2DArray image; out vec4 color;"
                              "void main() { color = textureSize(image, 0).zzzz; }"),
                GL_TRIANGLES, GL_RGBA32F, 0);
}

const struct fault image_faults[] = {
    {"blending into SNORM", blend_into_snorm, 0.7f},
    {"anisotropic filtering", filter_anisotropically, 0, "GL_ARB_texture_filter_anisotropic"},
    {"alpha to coverage for each sample", cover_each_sample_by_its_alpha, 1},
    {"an atomic on one sample", add_to_one_sample, 1},
    {"a buffer image's handle", load_through_a_buffer_image_handle, 7, "GL_ARB_bindless_texture"},
    {"a view of an array's first layers", count_the_layers_of_a_view, 2},
    {0},
};

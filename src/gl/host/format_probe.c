#include "gl/host/format_probe.h"
#include "gl/host/format_table.h"
#include "util/macros.h"

/* One word of sample mask is all that the driver handles. */
#define ALL_SAMPLE_COUNTS (2 * VK_SAMPLE_COUNT_32_BIT - 1)

/* GL lists counts for some formats that it then refuses. */
static bool allocates(const struct format *format, GLint samples)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &texture);
    glTextureStorage2DMultisample(texture, samples, format->internal, 4, 4, GL_TRUE);
    glDeleteTextures(1, &texture);
    return glGetError() == GL_NO_ERROR;
}

static VkSampleCountFlags probe_samples(const struct format *format)
{
    GLint counts[16] = {0};
    glGetInternalformativ(GL_TEXTURE_2D_MULTISAMPLE, format->internal, GL_SAMPLES,
                          ARRAY_SIZE(counts), counts);
    VkSampleCountFlags samples = VK_SAMPLE_COUNT_1_BIT;
    for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
        if (bit_count((uint32_t)counts[i]) == 1 && allocates(format, counts[i]))
            samples |= (uint32_t)counts[i];
    }
    return samples & ALL_SAMPLE_COUNTS;
}

static bool is_renderable(const struct format *format, GLuint texture)
{
    GLuint framebuffer;
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, aspects_attachment(format_aspects(format->vk)), texture,
                              0);
    GLenum status = glCheckNamedFramebufferStatus(framebuffer, GL_DRAW_FRAMEBUFFER);
    glDeleteFramebuffers(1, &framebuffer);
    return status == GL_FRAMEBUFFER_COMPLETE;
}

static void probe_format(struct gl_format_caps *found, const struct format *format)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, format->internal, 4, 4);
    if (glGetError() == GL_NO_ERROR) {
        found->has_texture[format_index(format)] = true;
        if ((format->flags & FORMAT_ATTACHMENT) && is_renderable(format, texture))
            found->samples[format_index(format)] = (uint8_t)probe_samples(format);
    }
    glDeleteTextures(1, &texture);
}

static VkSampleCountFlags *summary_of(struct gl_format_caps *found, const struct format *format)
{
    if (format_aspects(format->vk) != VK_IMAGE_ASPECT_COLOR_BIT)
        return &found->depth_stencil_samples;
    return format_is_integer(format->vk) ? &found->integer_samples : &found->color_samples;
}

/* Vulkan wants one set of sample counts for each kind of attachment. A format that GL cannot
 * multisample at all stands aside, so that it does not take multisampling from the rest. */
static void summarize_samples(struct gl_format_caps *found)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        *summary_of(found, &format_table[i]) |= found->samples[i] | VK_SAMPLE_COUNT_1_BIT;
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (found->samples[i] > VK_SAMPLE_COUNT_1_BIT)
            *summary_of(found, &format_table[i]) &= found->samples[i];
    }
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        found->samples[i] &= (uint8_t)*summary_of(found, &format_table[i]);
}

void gl_format_probe(struct gl_caps *caps)
{
    struct gl_format_caps *found = &caps->formats;
    *found = (struct gl_format_caps){.bc = true};

    /* An earlier query may have left an error. */
    glGetError();
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        const struct format *format = &format_table[i];
        if (format->internal && (!format->is_optional || caps->extensions[format->extension]))
            probe_format(found, format);
        if (format->block_family)
            found->bc &= found->has_texture[i];
    }
    summarize_samples(found);
}

void gl_format_withhold_samples(struct gl_format_caps *formats, VkSampleCountFlags samples)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        formats->samples[i] &= (uint8_t)~samples;
    formats->color_samples &= ~samples;
    formats->integer_samples &= ~samples;
    formats->depth_stencil_samples &= ~samples;
}

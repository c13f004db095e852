#include "gl/replay/slots.h"
#include "gl/host/profile.h"

#include <string.h>

static void forget_names(GLuint names[GL_CAPS_MAX_SLOTS], struct slot_range *changed)
{
    memset(names, 0xff, GL_CAPS_MAX_SLOTS * sizeof(GLuint));
    *changed = (struct slot_range){0};
}

void gl_slots_forget(struct gl_slots *slots)
{
    for (size_t i = 0; i < ARRAY_SIZE(slots->blocks); i++)
        forget_names(slots->blocks[i].names, &slots->blocks[i].changed);
    forget_names(slots->textures.names, &slots->textures.changed);
    forget_names(slots->samplers.names, &slots->samplers.changed);
    forget_names(slots->images.names, &slots->images.changed);
}

/* Returns how many slots changed, from *first on. */
static GLsizei take(struct slot_range *changed, uint32_t *first)
{
    *first = changed->first;
    GLsizei count = (GLsizei)(changed->end - changed->first);
    *changed = (struct slot_range){0};
    return count;
}

static void flush_buffers(struct buffer_slots *slots, GLenum target)
{
    uint32_t first;
    GLsizei count = take(&slots->changed, &first);
    if (count)
        glBindBuffersRange(target, first, count, &slots->names[first], &slots->offsets[first],
                           &slots->sizes[first]);
}

static void flush_names(struct name_slots *slots, PFNGLBINDTEXTURESPROC bind)
{
    uint32_t first;
    GLsizei count = take(&slots->changed, &first);
    if (count)
        bind(first, count, &slots->names[first]);
}

/* glBindImageTextures takes no format, and some texel buffers need another than their texture's. */
static void flush_images(struct gl_slots *slots)
{
    uint32_t index;
    for (GLsizei left = take(&slots->images.changed, &index); left; left--, index++) {
        GLuint texture = slots->images.names[index];
        glBindImageTexture(index, texture, 0, GL_TRUE, 0, GL_READ_WRITE,
                           texture ? slots->image_formats[index] : GL_R32UI);
    }
}

static void check_against_profile(const struct gl_caps *caps, const struct gl_slots *slots)
{
    const struct slot_range changed[] = {slots->blocks[0].changed, slots->blocks[1].changed,
                                         slots->textures.changed, slots->images.changed};
    const GLint alignments[] = {caps->limits.uniform_alignment, caps->limits.storage_alignment};
    for (uint32_t kind = 0; kind < SLOT_BOUND_CLASS_COUNT; kind++)
        gl_profile_check(caps, changed[kind].end <= caps->shader.binding_points[kind],
                         "that binding point");
    for (uint32_t kind = 0; kind < ARRAY_SIZE(alignments); kind++) {
        for (uint32_t i = changed[kind].first; i < changed[kind].end; i++)
            gl_profile_check(caps, slots->blocks[kind].offsets[i] % alignments[kind] == 0,
                             "that buffer offset");
    }
}

void gl_slots_flush(struct gl_context *context, struct gl_slots *slots)
{
    if (UNLIKELY(context->caps->profile != PROFILE_NATIVE))
        check_against_profile(context->caps, slots);
    flush_buffers(&slots->blocks[SLOT_UNIFORM_BLOCK], GL_UNIFORM_BUFFER);
    flush_buffers(&slots->blocks[SLOT_STORAGE_BLOCK], GL_SHADER_STORAGE_BUFFER);
    flush_names(&slots->textures, glBindTextures);
    flush_names(&slots->samplers, glBindSamplers);
    flush_images(slots);
}

GLuint gl_slots_buffer_texture(const struct gl_caps *caps, struct gl_slots *slots, uint32_t unit,
                               struct gl_span span, uint64_t size_bytes)
{
    const uint32_t texel_words = caps->shader.buffer_texel_words;
    const GLsizeiptr size =
        (GLsizeiptr)MIN(align_up_to_power(size_bytes, texel_words * sizeof(uint32_t)),
                        caps->shader.texel_buffer_bytes);
    struct buffer_texture *cached = &slots->buffer_textures[unit];
    if (!cached->texture)
        glCreateTextures(GL_TEXTURE_BUFFER, 1, &cached->texture);
    if (cached->span.name != span.name || cached->span.offset != span.offset ||
        cached->size != size)
        glTextureBufferRange(cached->texture, texel_words == 1 ? GL_R32UI : GL_RGBA32UI, span.name,
                             span.offset, size);
    cached->span = span;
    cached->size = size;
    slots->has_buffer_textures = true;
    return cached->texture;
}

void gl_slots_delete_buffer_textures(struct gl_slots *slots)
{
    for (uint32_t unit = 0; slots->has_buffer_textures && unit < GL_CAPS_MAX_SLOTS; unit++) {
        if (slots->buffer_textures[unit].texture)
            glDeleteTextures(1, &slots->buffer_textures[unit].texture);
        slots->buffer_textures[unit] = (struct buffer_texture){0};
    }
    slots->has_buffer_textures = false;
}

#include "gl/replay/slots.h"
#include "gl/host/profile.h"

#include <string.h>

void gl_slots_forget(struct gl_slots *slots)
{
    memset(slots->names, 0xff, sizeof(slots->names));
    slots->changed_kinds = 0;
}

static GLsizei count_of(struct slot_range range)
{
    return (GLsizei)(range.end - range.first);
}

static inline void flush_buffers(const struct gl_slots *slots, uint32_t kind)
{
    const GLenum target = gl_block_target(kind);
    const uint32_t first = slots->changed[kind].first;
    const GLsizei count = count_of(slots->changed[kind]);
    /* For one slot, this is the cheaper call in Mesa. */
    if (count == 1)
        glBindBufferRange(target, first, slots->names[kind][first], slots->offsets[kind][first],
                          slots->sizes[kind][first]);
    else
        glBindBuffersRange(target, first, count, &slots->names[kind][first],
                           &slots->offsets[kind][first], &slots->sizes[kind][first]);
}

static inline void flush_names(const struct gl_slots *slots, uint32_t kind,
                               PFNGLBINDTEXTURESPROC bind)
{
    const uint32_t first = slots->changed[kind].first;
    bind(first, count_of(slots->changed[kind]), &slots->names[kind][first]);
}

/* glBindImageTextures takes no format, and some texel buffers need another than their texture's. */
NOINLINE static void flush_images(const struct gl_slots *slots)
{
    for (uint32_t i = slots->changed[SLOT_IMAGE].first; i < slots->changed[SLOT_IMAGE].end; i++) {
        const GLuint texture = slots->names[SLOT_IMAGE][i];
        glBindImageTexture(i, texture, 0, GL_TRUE, 0, GL_READ_WRITE,
                           texture ? slots->image_formats[i] : GL_R32UI);
    }
}

NOINLINE static void check_against_profile(const struct gl_caps *caps, const struct gl_slots *slots)
{
    const GLint alignments[] = {caps->limits.uniform_alignment, caps->limits.storage_alignment};
    FOR_EACH_BIT (kind, slots->changed_kinds & ~BIT(SLOT_SAMPLER)) {
        const struct slot_range changed = slots->changed[kind];
        gl_profile_check(caps, changed.end <= caps->shader.binding_points[kind],
                         "that binding point");
        for (uint32_t i = changed.first; kind < ARRAY_SIZE(alignments) && i < changed.end; i++)
            gl_profile_check(caps, slots->offsets[kind][i] % alignments[kind] == 0,
                             "that buffer offset");
    }
}

void gl_slots_flush(const struct gl_caps *caps, struct gl_slots *slots)
{
    if (UNLIKELY(caps->profile != PROFILE_NATIVE))
        check_against_profile(caps, slots);
    const uint32_t kinds = slots->changed_kinds;
    slots->changed_kinds = 0;
    if (kinds & BIT(SLOT_UNIFORM_BLOCK))
        flush_buffers(slots, SLOT_UNIFORM_BLOCK);
    if (kinds & BIT(SLOT_STORAGE_BLOCK))
        flush_buffers(slots, SLOT_STORAGE_BLOCK);
    if (kinds & BIT(SLOT_TEXTURE))
        flush_names(slots, SLOT_TEXTURE, glBindTextures);
    if (kinds & BIT(SLOT_SAMPLER))
        flush_names(slots, SLOT_SAMPLER, glBindSamplers);
    if (kinds & BIT(SLOT_IMAGE))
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

#include "support/hazards.h"

#include <stdio.h>
#include <stdlib.h>

#include "util/macros.h"

#define MAX_WRITES 1024
#define MAX_VIEWS 4096 /* GL's names are small, and are reused */
#define EVERYTHING (INT64_MAX / 2)

#define CHECKED_BITS                                                                               \
    (GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT | GL_ELEMENT_ARRAY_BARRIER_BIT | GL_UNIFORM_BARRIER_BIT |  \
     GL_TEXTURE_FETCH_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_COMMAND_BARRIER_BIT |  \
     GL_PIXEL_BUFFER_BARRIER_BIT | GL_TEXTURE_UPDATE_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT |  \
     GL_FRAMEBUFFER_BARRIER_BIT | GL_SHADER_STORAGE_BARRIER_BIT |                                  \
     GL_TRANSFORM_FEEDBACK_BARRIER_BIT)
/* No bit of GL's: it stands for glTextureBarrier. */
#define TEXTURE_BARRIER (1u << 30)

struct write {
    struct region region;
    GLbitfield missing_bits;
    bool had_vulkan_barrier;
};

static _Thread_local struct write writes[MAX_WRITES];
static _Thread_local uint32_t write_count;
static _Thread_local struct region views[MAX_VIEWS];

struct region buffer_region(GLuint buffer, int64_t offset, int64_t size)
{
    return (struct region){false, buffer, offset, size ? offset + size : EVERYTHING, 0, 1};
}

struct region texture_region(GLuint texture, GLint level)
{
    struct region region = {true, texture, 0, EVERYTHING, 0, EVERYTHING};
    if (texture < MAX_VIEWS && views[texture].name)
        region = views[texture];
    if (region.is_texture && level >= 0) {
        region.start += level;
        region.end = region.start + 1;
    }
    return region;
}

void note_view(GLuint view, struct region region)
{
    if (view < MAX_VIEWS)
        views[view] = region;
}

static void drop_settled_writes(void)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < write_count; i++) {
        if (writes[i].missing_bits)
            writes[kept++] = writes[i];
    }
    write_count = kept;
}

void forget_object(bool is_texture, GLuint name)
{
    if (is_texture)
        note_view(name, (struct region){0});
    for (uint32_t i = 0; i < write_count; i++) {
        if (writes[i].region.is_texture == is_texture && writes[i].region.name == name)
            writes[i].missing_bits = 0;
    }
    drop_settled_writes();
}

static bool overlap(struct region a, struct region b)
{
    return a.name && a.name == b.name && a.is_texture == b.is_texture && a.start < b.end &&
           b.start < a.end && a.first_layer < b.layer_end && b.first_layer < a.layer_end;
}

static void note_write(struct region region, GLbitfield bits)
{
    for (const struct write *write = writes; write < writes + write_count; write++) {
        if (write->missing_bits == bits && !write->had_vulkan_barrier &&
            overlap(write->region, region) && write->region.start == region.start &&
            write->region.end == region.end)
            return;
    }
    if (region.name && write_count < MAX_WRITES)
        writes[write_count++] = (struct write){region, bits, false};
}

void note_shader_write(struct region region)
{
    GLint is_mapped = GL_FALSE;
    if (!region.is_texture && region.name && glIsBuffer(region.name))
        glGetNamedBufferParameteriv(region.name, GL_BUFFER_MAPPED, &is_mapped);
    note_write(region, CHECKED_BITS | (is_mapped ? GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT : 0));
}

void note_attachment_write(struct region region)
{
    note_write(region, TEXTURE_BARRIER);
}

static void check(struct region region, GLbitfield bit, bool needs_vulkan_barrier, const char *what)
{
    for (struct write *write = writes; write < writes + write_count; write++) {
        if (!(write->missing_bits & bit) || !overlap(write->region, region) ||
            (needs_vulkan_barrier && !write->had_vulkan_barrier))
            continue;
        write->missing_bits &= ~bit;
        if (bit == TEXTURE_BARRIER)
            fprintf(stderr, "hazard: %s follows a draw to it with no glTextureBarrier\n", what);
        else
            fprintf(stderr, "hazard: %s follows a shader's write with no glMemoryBarrier(0x%x)\n",
                    what, bit);
    }
}

void check_access(struct region region, GLbitfield bit, const char *what)
{
    check(region, bit, false, what);
}

void check_shader_access(struct region region, GLbitfield bit, const char *what)
{
    check(region, bit, true, what);
}

void check_feedback(struct region read, struct region attached)
{
    if (overlap(read, attached))
        check(attached, TEXTURE_BARRIER, true, "a read of an attachment");
}

void check_mapped_buffers(void)
{
    for (uint32_t i = 0; i < write_count; i++)
        check(writes[i].region, GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT, true, "a fence for the host");
}

void note_memory_barrier(GLbitfield bits)
{
    for (uint32_t i = 0; i < write_count; i++)
        writes[i].missing_bits &= ~bits | TEXTURE_BARRIER;
    drop_settled_writes();
}

void note_texture_barrier(void)
{
    for (uint32_t i = 0; i < write_count; i++)
        writes[i].missing_bits &= ~TEXTURE_BARRIER;
    drop_settled_writes();
}

void note_vulkan_barrier(bool for_attachments_only)
{
    for (uint32_t i = 0; i < write_count; i++)
        writes[i].had_vulkan_barrier |=
            !for_attachments_only || writes[i].missing_bits == TEXTURE_BARRIER;
}

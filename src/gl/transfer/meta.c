#include "gl/transfer/meta.h"
#include "gl/resource/borrow.h"
#include "gl/resource/link.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shaders/blit_frag.h"
#include "shaders/blit_vert.h"
#include "util/log.h"

/* The uniform locations of blit.frag. */
enum blit_uniform {
    UNIFORM_TARGET_ORIGIN,
    UNIFORM_SOURCE_ORIGIN,
    UNIFORM_SCALE,
    UNIFORM_SAMPLE_INDEX,
    UNIFORM_STENCIL_BIT,
    UNIFORM_FACE_SIZE,
};

enum blit_output {
    OUTPUT_FLOAT,
    OUTPUT_UINT,
    OUTPUT_SINT,
    OUTPUT_DEPTH,
    OUTPUT_STENCIL,
    OUTPUT_COUNT,
};

static const char *const output_prefixes[OUTPUT_COUNT] = {"", "u", "i", "", "u"};

/* By the number of dimensions, with 0 for a multisampled source. */
static const char *const sampler_suffixes[] = {"2DMS", "1D", "2D", "3D"};

struct gl_meta {
    GLuint read_framebuffer;
    GLuint draw_framebuffer;
    GLuint programs[OUTPUT_COUNT][ARRAY_SIZE(sampler_suffixes)]; /* linked at first use */
};

/* One rectangle, read from one layer and written to another. */
struct pass {
    struct meta_surface source;
    struct meta_surface target;
    VkOffset3D source_end;
    VkOffset3D target_end;
    float source_z; /* in a 3D source, in texels */
    VkImageAspectFlags aspects;
    VkFilter filter;
    uint32_t sample;
};

VkResult gl_meta_init(struct gl_context *context)
{
    struct gl_meta *meta = context->meta = calloc(1, sizeof(*meta));
    if (!meta)
        return OUT_OF_HOST_MEMORY();
    glCreateFramebuffers(1, &meta->read_framebuffer);
    glCreateFramebuffers(1, &meta->draw_framebuffer);
    return VK_SUCCESS;
}

void gl_meta_finish(struct gl_context *context)
{
    struct gl_meta *meta = context->meta;
    if (!meta)
        return;
    for (size_t output = 0; output < OUTPUT_COUNT; output++) {
        for (size_t i = 0; i < ARRAY_SIZE(sampler_suffixes); i++)
            glDeleteProgram(meta->programs[output][i]);
    }
    glDeleteFramebuffers(1, &meta->read_framebuffer);
    glDeleteFramebuffers(1, &meta->draw_framebuffer);
    free(meta);
}

static enum blit_output output_of(const struct pass *pass)
{
    if (pass->aspects != VK_IMAGE_ASPECT_COLOR_BIT)
        return pass->aspects == VK_IMAGE_ASPECT_DEPTH_BIT ? OUTPUT_DEPTH : OUTPUT_STENCIL;
    const enum format_numeric numeric = pass->source.format->numeric;
    return numeric == NUMERIC_UINT   ? OUTPUT_UINT
           : numeric == NUMERIC_SINT ? OUTPUT_SINT
                                     : OUTPUT_FLOAT;
}

static GLuint program_for(struct gl_context *context, const struct pass *pass)
{
    const struct gl_image_info *info = &pass->source.place.texture->info;
    const uint32_t dimensions = info->samples > 1 ? 0 : info->type + 1;
    const enum blit_output output = output_of(pass);
    GLuint *program = &context->meta->programs[output][dimensions];
    if (*program)
        return *program;

    char text[sizeof(blit_frag) + 128];
    const char *body = strchr(blit_frag, '\n');
    const char *prefix = output_prefixes[output];
    snprintf(text, sizeof(text),
             "%.*s\n#define SAMPLER %ssampler%s\n#define TEXEL %svec4\n"
             "#define DIMENSIONS %u\n#define ASPECT %u%s",
             (int)(body - blit_frag), blit_frag, prefix, sampler_suffixes[dimensions], prefix,
             dimensions, pass->aspects, body);
    *program = gl_link(
        (const char *[STAGE_COUNT]){[STAGE_VERTEX] = blit_vert, [STAGE_FRAGMENT] = text}, NULL);
    return *program;
}

/* A view of the surface's level and layer alone, or of all slices of that level. */
static GLuint create_surface_view(struct meta_surface surface, VkImageAspectFlags aspects)
{
    const struct gl_texture *texture = surface.place.texture;
    const uint32_t layer = texture->target == GL_TEXTURE_3D ? 0 : (uint32_t)surface.place.offset.z;
    return gl_texture_create_view(
        texture, gl_texture_target(texture->info.type, false, texture->info.samples),
        surface.format, &(VkImageSubresourceRange){aspects, surface.place.level, 1, layer, 1});
}

static void attach(GLuint framebuffer, struct meta_surface surface)
{
    const struct gl_texture *texture = surface.place.texture;
    const VkImageAspectFlags aspects = format_aspects(surface.format->vk);
    if (surface.format->internal == texture->format->internal) {
        gl_texture_attach(framebuffer, aspects_attachment(aspects), surface.place);
        return;
    }

    /* The view is of the whole texture, since Mesa's blits ignore where a source view starts. It
     * lives on while it is attached, provided that the framebuffer is not bound now. */
    struct gl_texture view = *texture;
    view.name = gl_texture_create_whole_view(texture, surface.format);
    surface.place.texture = &view;
    gl_texture_attach(framebuffer, GL_COLOR_ATTACHMENT0, surface.place);
    glDeleteTextures(1, &view.name);
}

static void detach(GLuint framebuffer, struct meta_surface surface)
{
    glNamedFramebufferTexture(framebuffer, aspects_attachment(format_aspects(surface.format->vk)),
                              0, 0);
}

static GLuint create_source_view(const struct pass *pass)
{
    const GLuint view = create_surface_view(pass->source, pass->aspects);
    const bool swap = pass->target.format->flags & FORMAT_SWAPS_RED_BLUE;
    gl_texture_swizzle(view, pass->source.format,
                       (VkComponentMapping){
                           swap ? VK_COMPONENT_SWIZZLE_B : VK_COMPONENT_SWIZZLE_R,
                           VK_COMPONENT_SWIZZLE_G,
                           swap ? VK_COMPONENT_SWIZZLE_R : VK_COMPONENT_SWIZZLE_B,
                           VK_COMPONENT_SWIZZLE_A,
                       });
    if (pass->source.place.texture->info.samples > 1)
        return view;

    const GLint filter = pass->filter == VK_FILTER_LINEAR ? GL_LINEAR : GL_NEAREST;
    glTextureParameteri(view, GL_TEXTURE_MIN_FILTER, filter);
    glTextureParameteri(view, GL_TEXTURE_MAG_FILTER, filter);
    glTextureParameteri(view, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTextureParameteri(view, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTextureParameteri(view, GL_TEXTURE_WRAP_R, GL_CLAMP_TO_EDGE);
    return view;
}

static float ratio(int32_t source_span, int32_t target_span)
{
    return (float)source_span / (float)target_span;
}

static void set_geometry(const struct pass *pass)
{
    const VkOffset3D from = pass->source.place.offset;
    const VkOffset3D to = pass->target.place.offset;
    const VkOffset3D from_end = pass->source_end;
    const VkOffset3D to_end = pass->target_end;
    const GLint x = MIN(to.x, to_end.x);
    const GLint y = MIN(to.y, to_end.y);

    glViewport(x, y, abs(to_end.x - to.x), abs(to_end.y - to.y));
    glScissor(x, y, abs(to_end.x - to.x), abs(to_end.y - to.y));
    glEnable(GL_SCISSOR_TEST);
    glUniform2f(UNIFORM_TARGET_ORIGIN, (float)to.x, (float)to.y);
    glUniform3f(UNIFORM_SOURCE_ORIGIN, (float)from.x, (float)from.y, pass->source_z);
    glUniform2f(UNIFORM_SCALE, ratio(from_end.x - from.x, to_end.x - to.x),
                ratio(from_end.y - from.y, to_end.y - to.y));

    const struct gl_image_info *source = &pass->source.place.texture->info;
    const VkExtent3D extent = gl_image_level_extent(source, pass->source.place.level);
    if (source->type == VK_IMAGE_TYPE_3D)
        glUniform2f(UNIFORM_FACE_SIZE, (float)extent.width, (float)extent.height);
}

/* A shader cannot write stencil, but it can choose the pixels in which one bit is set. */
static void draw_stencil(void)
{
    glClearBufferiv(GL_STENCIL, 0, &(GLint){0});
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_ALWAYS, UINT8_MAX, UINT8_MAX);
    glStencilOp(GL_REPLACE, GL_REPLACE, GL_REPLACE);
    FOR_EACH_BIT (bit, UINT8_MAX) {
        glStencilMask(BIT(bit));
        glUniform1ui(UNIFORM_STENCIL_BIT, BIT(bit));
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
}

static void draw_pass(struct gl_context *context, const struct pass *pass)
{
    const GLuint framebuffer = context->meta->draw_framebuffer;
    const GLuint program = program_for(context, pass);
    if (!program) {
        gl_context_lose(context, "the shader for blits does not link");
        return;
    }

    gl_context_borrow(context);
    const GLuint view = create_source_view(pass);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    attach(framebuffer, pass->target);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glBindTextureUnit(0, view);
    glBindSampler(0, 0);
    glUseProgram(program);
    set_geometry(pass);

    if (pass->source.place.texture->info.samples > 1)
        glUniform1i(UNIFORM_SAMPLE_INDEX, (GLint)pass->sample);
    if (pass->target.place.texture->info.samples > 1) {
        glEnable(GL_SAMPLE_MASK);
        glSampleMaski(0, BIT(pass->sample));
    }
    if (pass->aspects == VK_IMAGE_ASPECT_DEPTH_BIT) {
        glEnable(GL_DEPTH_TEST);
        glDepthFunc(GL_ALWAYS);
    }
    if (pass->aspects == VK_IMAGE_ASPECT_STENCIL_BIT)
        draw_stencil();
    else
        glDrawArrays(GL_TRIANGLES, 0, 3);

    detach(framebuffer, pass->target);
    glDeleteTextures(1, &view);
}

/* GL's own blit serves where it neither filters nor converts. */
static void blit_pass(struct gl_context *context, const struct pass *pass)
{
    const struct gl_meta *meta = context->meta;
    const VkOffset3D from = pass->source.place.offset;
    const VkOffset3D to = pass->target.place.offset;
    const GLbitfield mask =
        (pass->aspects & VK_IMAGE_ASPECT_COLOR_BIT ? GL_COLOR_BUFFER_BIT : 0) |
        (pass->aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? GL_DEPTH_BUFFER_BIT : 0) |
        (pass->aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? GL_STENCIL_BUFFER_BIT : 0);

    gl_context_borrow(context);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    attach(meta->read_framebuffer, pass->source);
    attach(meta->draw_framebuffer, pass->target);
    glBlitNamedFramebuffer(meta->read_framebuffer, meta->draw_framebuffer, from.x, from.y,
                           pass->source_end.x, pass->source_end.y, to.x, to.y, pass->target_end.x,
                           pass->target_end.y, mask, GL_NEAREST);
    detach(meta->read_framebuffer, pass->source);
    detach(meta->draw_framebuffer, pass->target);
}

static struct meta_surface surface_of(struct texture_place place)
{
    return (struct meta_surface){place, place.texture->format};
}

void gl_meta_blit(struct gl_context *context, const struct meta_blit *blit)
{
    const VkOffset3D from = blit->source.offset;
    const VkOffset3D to = blit->target.offset;
    const VkOffset3D to_end = blit->target_end;
    if (to.x == to_end.x || to.y == to_end.y)
        return;

    struct pass pass = {
        .source = surface_of(blit->source),
        .target = surface_of(blit->target),
        .source_end = blit->source_end,
        .target_end = to_end,
        .aspects = blit->aspects,
        .filter = blit->filter,
    };
    for (int32_t z = MIN(to.z, to_end.z); z < MAX(to.z, to_end.z); z++) {
        pass.source_z = (float)from.z + ((float)(z - to.z) + 0.5f) *
                                            ratio(blit->source_end.z - from.z, to_end.z - to.z);
        pass.source.place.offset.z = (int32_t)pass.source_z;
        pass.target.place.offset.z = z;
        if (blit->aspects == VK_IMAGE_ASPECT_COLOR_BIT)
            draw_pass(context, &pass);
        else
            blit_pass(context, &pass);
    }
}

static struct pass unscaled_pass(struct meta_surface source, struct meta_surface target,
                                 VkExtent2D extent, VkImageAspectFlags aspect, uint32_t sample)
{
    const VkExtent3D box = {extent.width, extent.height, 1};
    return (struct pass){
        .source = source,
        .target = target,
        .source_end = meta_box_end(source.place.offset, box),
        .target_end = meta_box_end(target.place.offset, box),
        .aspects = aspect,
        .sample = sample,
    };
}

void gl_meta_resolve(struct gl_context *context, struct meta_surface source,
                     struct meta_surface target, VkExtent2D extent, VkImageAspectFlags aspect,
                     VkResolveModeFlagBits mode)
{
    /* Where GL does not average, it does not say which sample it takes. */
    const struct pass pass = unscaled_pass(source, target, extent, aspect, 0);
    if (mode == VK_RESOLVE_MODE_AVERAGE_BIT)
        blit_pass(context, &pass);
    else
        draw_pass(context, &pass);
}

void gl_meta_copy_sample(struct gl_context *context, struct texture_place source,
                         struct texture_place target, VkExtent2D extent, uint32_t sample)
{
    const struct pass pass = unscaled_pass(surface_of(source), surface_of(target), extent,
                                           VK_IMAGE_ASPECT_COLOR_BIT, sample);
    draw_pass(context, &pass);
}

static void clear_bound(const struct format *format, VkImageAspectFlags aspects,
                        const VkClearValue *value)
{
    const VkClearDepthStencilValue *both = &value->depthStencil;
    const GLint stencil = (GLint)(both->stencil & UINT8_MAX);

    if (aspects == VK_IMAGE_ASPECT_DEPTH_BIT)
        glClearBufferfv(GL_DEPTH, 0, &both->depth);
    else if (aspects == VK_IMAGE_ASPECT_STENCIL_BIT)
        glClearBufferiv(GL_STENCIL, 0, &stencil);
    else if (aspects != VK_IMAGE_ASPECT_COLOR_BIT)
        glClearBufferfi(GL_DEPTH_STENCIL, 0, both->depth, stencil);
    else if (format->numeric == NUMERIC_UINT)
        glClearBufferuiv(GL_COLOR, 0, value->color.uint32);
    else if (format->numeric == NUMERIC_SINT)
        glClearBufferiv(GL_COLOR, 0, value->color.int32);
    else
        glClearBufferfv(GL_COLOR, 0, value->color.float32);
}

void gl_meta_clear(struct gl_context *context, struct texture_place place, uint32_t layer_count,
                   VkImageAspectFlags aspects, const VkClearValue *value)
{
    const GLuint framebuffer = context->meta->draw_framebuffer;
    gl_context_borrow(context);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    for (uint32_t layer = 0; layer < layer_count; layer++) {
        attach(framebuffer, surface_of(place_moved(place, 0, layer)));
        clear_bound(place.texture->format, aspects, value);
    }
    detach(framebuffer, surface_of(place));
}

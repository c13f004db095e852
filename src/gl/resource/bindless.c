#include "gl/resource/bindless.h"
#include "gl/resource/borrow.h"
#include "gl/resource/image_texture.h"
#include "gl/resource/link.h"

#include <stdio.h>
#include <stdlib.h>

#include "shaders/wake_handles_comp.h"
#include "util/log.h"

struct resident_handle {
    GLuint64 handle;
    GLuint sampler;
    GLenum image_format; /* 0 for a texture handle */
    GLuint placeholder;  /* see hold_twin_slot() */
};

struct texture_handles {
    struct map_node node; /* keyed by the texture's name */
    struct array handles; /* of struct resident_handle */
};

struct gl_bindless {
    struct map textures;
    uint64_t generation;
    uint32_t released; /* handles whose numbers GL may still hold */
    GLuint blanks[DIM_COUNT];
};

VkResult gl_bindless_init(struct gl_context *context)
{
    if (QUIRK(context->caps, handles_start_asleep) && context->options.uses_handles)
        glDeleteProgram(
            gl_link((const char *[STAGE_COUNT]){[STAGE_COMPUTE] = wake_handles_comp}, NULL));
    context->bindless = calloc(1, sizeof(struct gl_bindless));
    return context->bindless ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
}

/* Such a GL also keeps a bare pointer to a released handle's buffer until the next draw. */
static void draw_nothing(struct gl_context *context)
{
    gl_context_borrow_for_triangle(context);
    glBindFramebuffer(GL_FRAMEBUFFER, context->stand_ins.framebuffer);
    glEnable(GL_RASTERIZER_DISCARD);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void release(struct gl_context *context, const struct resident_handle *resident)
{
    if (resident->image_format)
        glMakeImageHandleNonResidentARB(resident->handle);
    else
        glMakeTextureHandleNonResidentARB(resident->handle);
    if (resident->placeholder && !resident->image_format)
        draw_nothing(context);
    glDeleteTextures(1, &resident->placeholder);
    context->stats.handles--;
    context->bindless->released++;
}

static void release_texture(struct map_node *node, void *user)
{
    struct gl_context *context = user;
    struct texture_handles *texture = (struct texture_handles *)node;
    const struct resident_handle *handles = texture->handles.items;
    for (size_t i = 0; i < texture->handles.count; i++)
        release(context, &handles[i]);
    map_remove(&context->bindless->textures, node);
    array_finish(&texture->handles);
    free(texture);
}

void gl_bindless_finish(struct gl_context *context)
{
    struct gl_bindless *bindless = context->bindless;
    map_visit(&bindless->textures, release_texture, context);
    map_finish(&bindless->textures);
    glDeleteTextures(DIM_COUNT, bindless->blanks);
    free(bindless);
    context->bindless = NULL;
}

void gl_bindless_release_texture(struct gl_context *context, uint32_t texture)
{
    struct map_node *node = map_find(&context->bindless->textures, (struct hash){.low = texture});
    if (node)
        release_texture(node, context);
}

struct sampler_release {
    struct gl_context *context;
    GLuint sampler;
};

static void release_with_sampler(struct map_node *node, void *user)
{
    const struct sampler_release *request = user;
    struct array *array = &((struct texture_handles *)node)->handles;
    struct resident_handle *handles = array->items;
    for (size_t i = 0; i < array->count; i++) {
        if (handles[i].sampler == request->sampler) {
            release(request->context, &handles[i]);
            handles[i] = handles[--array->count];
            /* Another pipeline's copy of the same immutable sampler may meet the same table. */
            request->context->bindless->generation++;
            return;
        }
    }
}

void gl_bindless_release_sampler(struct gl_context *context, uint32_t sampler)
{
    map_visit(&context->bindless->textures, release_with_sampler,
              &(struct sampler_release){context, sampler});
}

uint64_t gl_bindless_generation(const struct gl_context *context)
{
    return context->bindless->generation;
}

static GLuint create_blank(const struct gl_context *context, enum slot_dim dim)
{
    GLuint texture;
    glCreateTextures(gl_dim_targets[dim], 1, &texture);
    if (dim == DIM_BUFFER)
        glTextureBufferRange(texture, GL_RGBA8, context->stand_ins.zero_buffer, 0, 4);
    else if (dim == DIM_2D_MULTISAMPLE)
        glTextureStorage2DMultisample(texture, 4, GL_RGBA8, 1, 1, GL_TRUE);
    else if (dim == DIM_2D_MULTISAMPLE_ARRAY)
        glTextureStorage3DMultisample(texture, 4, GL_RGBA8, 1, 1, 1, GL_TRUE);
    else if (dim == DIM_1D)
        glTextureStorage1D(texture, 1, GL_RGBA8, 1);
    else if (dim == DIM_2D || dim == DIM_CUBE || dim == DIM_1D_ARRAY)
        glTextureStorage2D(texture, 1, GL_RGBA8, 1, 1);
    else
        glTextureStorage3D(texture, 1, GL_RGBA8, 1, 1, 6);
    return texture;
}

static struct texture_handles *handles_of(struct gl_bindless *bindless, GLuint name)
{
    struct hash key = {.low = name};
    struct texture_handles *texture = (struct texture_handles *)map_find(&bindless->textures, key);
    if (!texture) {
        texture = calloc(1, sizeof(*texture));
        if (texture) {
            texture->node.key = key;
            map_add(&bindless->textures, &texture->node);
        }
    }
    return texture;
}

/* Such a GL frees a handle's number only when it reuses the batch in which that was released. */
#define BATCHES_IN_TURN 8

static void recycle_numbers(struct gl_context *context)
{
    for (uint32_t i = 0; i < BATCHES_IN_TURN; i++) {
        draw_nothing(context);
        glFinish();
    }
    context->bindless->released = 0;
}

static bool is_within_limit(struct gl_context *context)
{
    uint32_t limit = QUIRK(context->caps, handles_run_out) ? 1000 : 0;
    if (limit && context->bindless->released &&
        context->stats.handles + context->bindless->released >= limit)
        recycle_numbers(context);
    if (!limit || context->stats.handles < limit)
        return true;
    char cause[96];
    snprintf(cause, sizeof(cause), "this GL driver allows only %u live bindless handles", limit);
    gl_context_lose(context, cause);
    return false;
}

/* Unlike a binding, a handle may be layered only if its texture is. */
#define FLAT_DIMS (BIT(DIM_1D) | BIT(DIM_2D) | BIT(DIM_2D_MULTISAMPLE))

static GLuint64 make_resident(GLuint texture, GLuint sampler, GLenum image_format,
                              enum slot_dim dim)
{
    GLuint64 handle;
    if (image_format) {
        handle = glGetImageHandleARB(texture, 0, !(BIT(dim) & FLAT_DIMS), 0, image_format);
        glMakeImageHandleResidentARB(handle, GL_READ_WRITE);
    } else {
        handle = sampler ? glGetTextureSamplerHandleARB(texture, sampler)
                         : glGetTextureHandleARB(texture);
        glMakeTextureHandleResidentARB(handle);
    }
    return handle;
}

/* A texel buffer's handle takes a storage image's number too, and the other way round, for a
 * handle that is never made resident. */
static GLuint hold_twin_slot(const struct gl_context *context, enum slot_dim dim, bool is_image)
{
    if (!QUIRK(context->caps, handles_share_numbers) || (!is_image && dim != DIM_BUFFER))
        return 0;
    GLuint texture = create_blank(context, is_image ? DIM_BUFFER : DIM_2D);
    if (is_image)
        glGetTextureHandleARB(texture);
    else
        glGetImageHandleARB(texture, 0, GL_FALSE, 0, GL_RGBA8);
    return texture;
}

static uint64_t find_handle(struct gl_context *context, const struct resolved_image *image,
                            enum slot_dim dim, bool is_image)
{
    struct gl_bindless *bindless = context->bindless;
    if (!image->texture && !bindless->blanks[dim])
        bindless->blanks[dim] = create_blank(context, dim);
    GLuint name = image->texture ? image->texture : bindless->blanks[dim];
    GLuint sampler = image->texture ? image->sampler : 0;
    GLenum format = !is_image ? 0 : image->texture ? image->format : GL_RGBA8;

    struct texture_handles *texture = handles_of(bindless, name);
    for (size_t i = 0; texture && i < texture->handles.count; i++) {
        const struct resident_handle *known = (struct resident_handle *)texture->handles.items + i;
        if (known->sampler == sampler && known->image_format == format)
            return known->handle;
    }

    if (!is_within_limit(context))
        return 0;
    struct resident_handle *added =
        texture ? ARRAY_ADD(&texture->handles, struct resident_handle) : NULL;
    if (!added) {
        gl_context_lose(context, "out of host memory");
        return 0;
    }
    GLuint64 handle = make_resident(name, sampler, format, image->texture ? image->dim : dim);
    *added =
        (struct resident_handle){handle, sampler, format, hold_twin_slot(context, dim, is_image)};
    context->stats.handles++;
    return added->handle;
}

void gl_bindless_handle(struct gl_context *context, const struct resolved_image *image,
                        enum slot_dim dim, bool is_image, uint32_t words[HANDLE_WORD_COUNT])
{
    uint64_t handle = find_handle(context, image, dim, is_image);
    words[HANDLE_WORD_LOW] = (uint32_t)handle;
    words[HANDLE_WORD_HIGH] = (uint32_t)(handle >> 32);
    words[HANDLE_WORD_XY] = image->texture ? image->size_words[0] : 0;
    words[HANDLE_WORD_COUNTS] = image->texture ? image->size_words[1] : 0;
}

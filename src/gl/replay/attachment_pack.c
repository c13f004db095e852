#include "gl/replay/attachment_pack.h"
#include "gl/replay/params.h"
#include "gl/replay/selection.h"
#include "gl/replay/sets.h"
#include "gl/resource/link.h"

#include <stdio.h>

#include "shaders/pack_attachment_comp.h"

#define GROUP_SIDE 8

/* NULL unless the binding is a member of the pack, and has a view. */
static struct gl_image_view *member_view(struct gl_replay *replay, const struct gl_binding *binding)
{
    if (binding->slot.source != SOURCE_PACKED)
        return NULL;
    const struct gl_binding selected = replay_selected(replay, binding);
    struct set_view view = replay_find(replay, &selected.resource);
    return handle_table_find(replay->context->handles, HANDLE_IMAGE_VIEW,
                             set_view_word(&view, 0, WORD_IMAGE_VIEW));
}

static uint32_t samples_of(const struct gl_image_view *view)
{
    return view->traits.param >> PARAM_SAMPLES_SHIFT;
}

/* Its depth is the layers that the view takes in the pack. */
static VkExtent3D extent_of(const struct gl_image_view *view)
{
    return (VkExtent3D){view->extent.width, view->extent.height,
                        view->layer_count * samples_of(view)};
}

static GLuint program_for(struct gl_replay *replay, const struct gl_image_view *view)
{
    static const char *const prefixes[] = {"", "u", "i"};
    const uint32_t kind = view->is_integer + format_is_signed_integer(view->format);
    const bool multisampled = samples_of(view) > 1;
    GLuint *program = &replay->detours.pack.programs[2 * kind + multisampled];
    if (!*program) {
        char source[sizeof(pack_attachment_comp) + 128];
        snprintf(source, sizeof(source),
                 "#version 430\n#define SOURCE %ssampler2D%sArray\n#define BITS %s\n"
                 "#define MULTISAMPLED %d%s",
                 prefixes[kind], multisampled ? "MS" : "", kind ? "uvec4" : "floatBitsToUint",
                 multisampled, strchr(pack_attachment_comp, '\n'));
        *program = gl_link((const char *[STAGE_COUNT]){[STAGE_COMPUTE] = source}, NULL);
    }
    return *program;
}

static void reserve(struct gl_context *context, struct gl_attachment_pack *pack, VkExtent3D extent)
{
    if (extent.width <= pack->extent.width && extent.height <= pack->extent.height &&
        extent.depth <= pack->extent.depth)
        return;
    pack->extent = extent;
    glDeleteTextures(1, &pack->texture);
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &pack->texture);
    glTextureStorage3D(pack->texture, 1, GL_RGBA32UI, (GLsizei)extent.width, (GLsizei)extent.height,
                       (GLsizei)extent.depth);
    /* GL finds an integer texture incomplete under any other filter. */
    glTextureParameteri(pack->texture, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTextureParameteri(pack->texture, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    if (gl_context_check_allocation(context, "the copy of input attachments") != VK_SUCCESS)
        gl_context_lose(context, "no memory to pack input attachments in");
}

static void copy_members(struct gl_replay *replay, const struct gl_pipeline *pipeline,
                         VkExtent3D whole)
{
    struct gl_context *context = replay->context;
    gl_context_borrow(context);
    reserve(context, &replay->detours.pack, whole);
    glMemoryBarrier(GL_SHADER_IMAGE_ACCESS_BARRIER_BIT);
    glBindImageTexture(0, replay->detours.pack.texture, 0, GL_TRUE, 0, GL_WRITE_ONLY, GL_RGBA32UI);
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        struct gl_image_view *view = member_view(replay, &pipeline->bindings[i]);
        if (!view)
            continue;
        const VkExtent3D extent = extent_of(view);
        glUseProgram(program_for(replay, view));
        glBindTextureUnit(0, gl_image_view_texture(context, view, VIEW_ARRAY));
        glBindSampler(0, gl_sampler_name(context, &replay->fetch_sampler,
                                         view->traits.sampler_variant | SAMPLER_NEAREST));
        glUniform2i(0, (GLint)replay->params[pipeline->bindings[i].slot.index],
                    (GLint)samples_of(view));
        glDispatchCompute((GLuint)div_round_up(extent.width, GROUP_SIDE),
                          (GLuint)div_round_up(extent.height, GROUP_SIDE), extent.depth);
    }
    glMemoryBarrier(GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT);
}

void replay_pack_attachments(struct gl_replay *replay)
{
    const struct gl_pipeline *pipeline = replay->state.points[replay->active_point].pipeline;
    struct gl_attachment_pack *pack = &replay->detours.pack;
    struct hash key = {replay->context->epoch, replay->rendering.view};
    VkExtent3D whole = {0};
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct gl_image_view *view = member_view(replay, &pipeline->bindings[i]);
        if (!view)
            continue;
        const VkExtent3D extent = extent_of(view);
        replay_set_param(replay, pipeline->bindings[i].slot.index, whole.depth);
        whole = (VkExtent3D){MAX(whole.width, extent.width), MAX(whole.height, extent.height),
                             whole.depth + extent.depth};
        hash_add(&key, &view->handle, sizeof(view->handle));
    }
    if (whole.depth && !hash_equal(key, pack->copied))
        copy_members(replay, pipeline, whole);
    pack->copied = key;

    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct shader_slot *slot = &pipeline->bindings[i].slot;
        if (slot->source == SOURCE_ATTACHMENT_PACK && slot->slot_class == SLOT_TEXTURE)
            replay_bind_texture(replay, slot->index, pack->texture, 0);
        else if (slot->source == SOURCE_ATTACHMENT_PACK)
            gl_slots_set_image(&replay->slots, slot->index, pack->texture, GL_RGBA32UI);
    }
}

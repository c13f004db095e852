#include "gl/resource/buffer_view.h"
#include "gl/resource/bindless.h"
#include "gl/resource/borrow.h"
#include "gl/thread/device_state.h"
#include "shaders/merge_changes_comp.h"

#include <stdlib.h>

static void run_destroy(struct gl_context *context, struct gl_job *job)
{
    struct gl_buffer_view *view = CONTAINER_OF(job, struct gl_buffer_view, job);
    handle_table_remove(context->handles, view->handle);
    if (view->texture) {
        gl_bindless_release_texture(context, view->texture);
        glDeleteTextures(1, &view->texture);
        glDeleteBuffers(2, (GLuint[]){view->copy, view->original});
        view->memory->has_buffer_texture &= view->copy != 0;
        context->stats.objects--;
    }
    gl_memory_unref(view->memory);
    free(view);
}

void gl_buffer_view_destroy(struct gl_device *device, struct gl_buffer_view *view)
{
    view->job.run = run_destroy;
    gl_device_post(device, &view->job);
}

static GLintptr start_of(const struct gl_buffer_view *view)
{
    return (GLintptr)(view->memory->base + view->offset);
}

/* In whole words, for the shader that merges it. */
static GLsizeiptr copy_bytes(const struct gl_buffer_view *view)
{
    return (GLsizeiptr)align_up(view->size, sizeof(uint32_t));
}

static bool needs_copy(const struct gl_context *context, const struct gl_buffer_view *view)
{
    const uint64_t texel_bytes = view->size / view->size_words[0];
    return QUIRK(context->caps, one_texture_for_each_buffer) &&
           (view->memory->has_buffer_texture || (uint64_t)start_of(view) % texel_bytes);
}

static void create_texture(struct gl_context *context, struct gl_buffer_view *view)
{
    struct gl_span span = {view->memory->name, start_of(view)};
    if (needs_copy(context, view)) {
        glCreateBuffers(1, &view->copy);
        glNamedBufferData(view->copy, copy_bytes(view), NULL, GL_DYNAMIC_COPY);
        span = (struct gl_span){view->copy, 0};
    } else {
        view->memory->has_buffer_texture = true;
    }
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &view->texture);
    glTextureBufferRange(view->texture, view->format.texture_format, span.name, span.offset,
                         (GLsizeiptr)view->size);
    context->stats.objects++;
}

static void acquire_copy(struct gl_context *context, struct gl_buffer_view *view, bool write)
{
    if (view->copied_epoch != context->epoch) {
        glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
        glCopyNamedBufferSubData(view->memory->name, view->copy, start_of(view), 0,
                                 (GLsizeiptr)view->size);
        view->copied_epoch = context->epoch;
    }
    if (write && !view->is_dirty) {
        if (!view->original) {
            glCreateBuffers(1, &view->original);
            glNamedBufferData(view->original, copy_bytes(view), NULL, GL_DYNAMIC_COPY);
        }
        glCopyNamedBufferSubData(view->copy, view->original, 0, 0, copy_bytes(view));
        view->is_dirty = true;
        view->next_dirty = context->dirty_buffer_views;
        context->dirty_buffer_views = view;
    }
}

uint32_t gl_buffer_view_use(struct gl_context *context, struct gl_buffer_view *view, bool write)
{
    struct gl_memory *memory = view->memory;
    if (!memory || !memory->name || !view->size || !view->format.texture_format)
        return 0;
    gl_memory_use(context, memory, view->offset, view->size, write);
    if (!view->texture)
        create_texture(context, view);
    if (UNLIKELY(view->copy))
        acquire_copy(context, view, write);
    return view->texture;
}

/* Another view, or a block, may have written other bytes of the same range meanwhile. */
static void merge_back(struct gl_context *context, const struct gl_buffer_view *view)
{
    const GLintptr lead = start_of(view) % context->caps->limits.storage_alignment;
    const GLuint words = (GLuint)copy_bytes(view) / sizeof(uint32_t);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, view->copy);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, view->original);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 2, view->memory->name, start_of(view) - lead,
                      lead + copy_bytes(view));
    glUniform2ui(0, (GLuint)lead / sizeof(uint32_t), words);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
    glDispatchCompute(OWN_GROUP_COUNT(words), 1, 1);
}

void gl_buffer_views_flush(struct gl_context *context)
{
    if (!context->dirty_buffer_views)
        return;
    gl_context_borrow_for_compute(context, &context->merge_program, merge_changes_comp);
    for (struct gl_buffer_view *view = context->dirty_buffer_views; view; view = view->next_dirty) {
        merge_back(context, view);
        view->is_dirty = false;
    }
    context->dirty_buffer_views = NULL;
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

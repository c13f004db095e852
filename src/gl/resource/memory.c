#include "gl/resource/memory.h"
#include "gl/resource/image.h"
#include "gl/resource/shadow.h"
#include "gl/thread/device_state.h"

#include <stdlib.h>
#include <string.h>

#include "util/log.h"

/* A uniform block's range is rounded up to a vec4, which may reach past the allocation. */
#define PADDING_BYTES 16

struct gl_memory *gl_memory_create(uint64_t size, bool host_visible)
{
    struct gl_memory *memory = calloc(1, sizeof(*memory));
    if (memory) {
        memory->references = 1;
        memory->size = size;
        memory->host_visible = host_visible;
    }
    return memory;
}

struct gl_memory *gl_memory_ref(struct gl_memory *memory)
{
    memory->references++;
    return memory;
}

void gl_memory_unref(struct gl_memory *memory)
{
    if (memory && --memory->references == 0) {
        free(memory->label);
        free(memory);
    }
}

static void keep_label(char **kept, const char *label)
{
    if (*label) {
        free(*kept);
        *kept = strdup(label);
    }
}

void gl_memory_set_label(struct gl_memory *memory, const char *label)
{
    keep_label(&memory->label, label);
    if (memory->name && memory->label)
        glObjectLabel(GL_BUFFER, memory->name, -1, memory->label);
}

void gl_buffer_set_label(struct gl_buffer *buffer, const char *label)
{
    keep_label(&buffer->label, label);
    if (buffer->memory && buffer->label)
        gl_memory_set_label(buffer->memory, buffer->label);
}

static void delete_storage(struct gl_context *context, struct gl_memory *memory)
{
    if (memory->shadow)
        gl_shadow_destroy(context, memory);
    if (memory->name) {
        glDeleteBuffers(1, &memory->name);
        context->stats.objects--;
    }
    memory->name = 0;
    memory->map = NULL;
}

static void destroy_memory(struct gl_context *context, struct gl_job *job)
{
    struct gl_memory *memory = CONTAINER_OF(job, struct gl_memory, job);
    gl_images_release_memory(context, memory);
    delete_storage(context, memory);
    gl_memory_unref(memory);
}

void gl_memory_destroy(struct gl_device *device, struct gl_memory *memory)
{
    memory->job.run = destroy_memory;
    gl_device_post(device, &memory->job);
}

static VkResult allocate_storage(struct gl_context *context, struct gl_memory *memory)
{
    const GLbitfield mapping =
        GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    bool persistent = GL_HAS(context->caps, ARB_buffer_storage);
    GLsizeiptr size = (GLsizeiptr)(memory->size + PADDING_BYTES);

    glCreateBuffers(1, &memory->name);
    context->stats.objects++;
    gl_memory_set_label(memory, "");
    if (persistent)
        glNamedBufferStorage(memory->name, size, NULL,
                             GL_DYNAMIC_STORAGE_BIT |
                                 (memory->host_visible ? mapping | GL_CLIENT_STORAGE_BIT : 0));
    else
        glNamedBufferData(memory->name, size, NULL,
                          memory->host_visible ? GL_DYNAMIC_DRAW : GL_STATIC_DRAW);

    VkResult result = gl_context_check_allocation(context, "device memory");
    if (result != VK_SUCCESS || !memory->host_visible)
        return result;
    if (!persistent)
        return gl_shadow_create(memory);
    memory->map = glMapNamedBufferRange(memory->name, 0, size, mapping);
    return memory->map ? VK_SUCCESS
                       : FAIL(VK_ERROR_OUT_OF_DEVICE_MEMORY, "GL could not map device memory");
}

static VkResult make_storage(struct gl_context *context, void *argument)
{
    struct gl_memory *memory = argument;
    if (memory->has_storage)
        return VK_SUCCESS;
    VkResult result = allocate_storage(context, memory);
    if (result == VK_SUCCESS)
        memory->has_storage = true;
    else
        delete_storage(context, memory);
    return result;
}

VkResult gl_memory_make_storage(struct gl_device *device, struct gl_memory *memory)
{
    return memory->has_storage ? VK_SUCCESS : gl_device_call(device, make_storage, memory);
}

void gl_memory_read(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                    uint64_t size, void *target)
{
    gl_memory_use(context, memory, offset, size, false);
    const void *known = memory->shadow ? gl_shadow_peek(memory, offset) : NULL;
    if (known) {
        memcpy(target, known, size);
        return;
    }
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetNamedBufferSubData(memory->name, (GLintptr)(memory->base + offset), (GLsizeiptr)size,
                            target);
}

static void destroy_buffer(struct gl_context *context, struct gl_job *job)
{
    struct gl_buffer *buffer = CONTAINER_OF(job, struct gl_buffer, job);
    handle_table_remove(context->handles, buffer->handle);
    gl_memory_unref(buffer->memory);
    free(buffer->label);
    free(buffer);
}

void gl_buffer_destroy(struct gl_device *device, struct gl_buffer *buffer)
{
    buffer->job.run = destroy_buffer;
    gl_device_post(device, &buffer->job);
}

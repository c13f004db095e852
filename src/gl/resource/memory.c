#include "gl/resource/memory.h"
#include "gl/resource/addresses.h"
#include "gl/resource/image.h"
#include "gl/resource/shadow.h"
#include "gl/thread/device_state.h"

#include <stdlib.h>
#include <string.h>

#include "util/log.h"

/* A uniform block's range is rounded up to a vec4, and the range for the second half of a wide
 * captured vertex is moved along. Either may reach past the allocation. */
#define PADDING_BYTES 512

struct gl_memory *gl_memory_create(uint64_t size, enum memory_kind kind)
{
    struct gl_memory *memory = calloc(1, sizeof(*memory));
    if (memory) {
        memory->references = 1;
        memory->size = size;
        memory->kind = kind;
        memory->host_visible = kind >= MEMORY_MAPPED_VIDEO;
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
    gl_addresses_release_memory(context, memory);
    delete_storage(context, memory);
    gl_memory_unref(memory);
}

void gl_memory_destroy(struct gl_device *device, struct gl_memory *memory)
{
    memory->job.run = destroy_memory;
    gl_device_post(device, &memory->job);
}

#define MAPPED (GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT)

/* GL drivers take a buffer that can be read through its mapping for cached system memory. */
static const struct {
    GLbitfield mapping, placement;
    GLenum usage; /* where storage is not immutable */
} kinds[] = {
    [MEMORY_VIDEO] = {0, 0, GL_STATIC_DRAW},
    [MEMORY_SYSTEM] = {0, GL_CLIENT_STORAGE_BIT, GL_STREAM_DRAW},
    [MEMORY_MAPPED_VIDEO] = {MAPPED, 0, GL_DYNAMIC_DRAW},
    [MEMORY_WRITE_COMBINED] = {MAPPED, GL_CLIENT_STORAGE_BIT, GL_DYNAMIC_DRAW},
    [MEMORY_CACHED] = {MAPPED | GL_MAP_READ_BIT, GL_CLIENT_STORAGE_BIT, GL_DYNAMIC_DRAW},
};

/* The kernel refuses some pages, such as those of a file, and that is no error of ours. */
static bool pin(const struct gl_context *context, struct gl_memory *memory)
{
    if (!GL_HAS(context->caps, AMD_pinned_memory) || QUIRK(context->caps, mappings_go_stale))
        return false;
    const bool reports = glIsEnabled(GL_DEBUG_OUTPUT);
    glDisable(GL_DEBUG_OUTPUT);
    glBindBuffer(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, memory->name);
    glBufferData(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, (GLsizeiptr)memory->size, memory->imported,
                 GL_STREAM_READ);
    glBindBuffer(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, 0);
    if (reports)
        glEnable(GL_DEBUG_OUTPUT);
    memory->map = glGetError() == GL_NO_ERROR ? memory->imported : NULL;
    return memory->map;
}

static VkResult allocate_storage(struct gl_context *context, struct gl_memory *memory)
{
    const GLsizeiptr size = (GLsizeiptr)(memory->size + PADDING_BYTES);
    const bool persistent = GL_HAS(context->caps, ARB_buffer_storage) && !memory->imported;
    GLbitfield mapping = kinds[memory->kind].mapping;
    if (mapping && QUIRK(context->caps, write_only_mappings_are_unreadable))
        mapping |= GL_MAP_READ_BIT;

    glCreateBuffers(1, &memory->name);
    context->stats.objects++;
    gl_memory_set_label(memory, "");
    if (memory->imported && pin(context, memory))
        return VK_SUCCESS;
    if (persistent)
        glNamedBufferStorage(memory->name, size, NULL,
                             GL_DYNAMIC_STORAGE_BIT | mapping | kinds[memory->kind].placement);
    else
        glNamedBufferData(memory->name, size, NULL, kinds[memory->kind].usage);

    VkResult result = gl_context_check_allocation(context, "device memory");
    if (result != VK_SUCCESS)
        return result;
    if (QUIRK(context->caps, unwritten_ranges_are_unordered)) {
        glNamedBufferSubData(memory->name, 0, 1, "");
        glNamedBufferSubData(memory->name, size - 1, 1, "");
    }
    if (!mapping)
        return VK_SUCCESS;
    if (!persistent)
        return gl_shadow_create(context, memory);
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

void gl_memory_note_use(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                        uint64_t size, bool write)
{
    if (!size || offset >= memory->size)
        return;
    size = MIN(size, memory->size - offset);
    if (memory->shadow)
        gl_shadow_use(context, memory, offset, size, write);
    if (!write)
        return;

    struct unsettled_writes *writes = &memory->unsettled;
    if (writes->serial <= context->retired_serial)
        *writes = (struct unsettled_writes){.start = offset};
    *writes = (struct unsettled_writes){context->serial, MIN(writes->start, offset),
                                        MAX(writes->end, offset + size)};
    if (memory->has_linear_images)
        gl_images_note_write(context, memory, offset, size);
}

const void *gl_memory_peek(const struct gl_context *context, const struct gl_memory *memory,
                           uint64_t offset, uint64_t size)
{
    const struct unsettled_writes *writes = &memory->unsettled;
    const bool is_unsettled = writes->serial > context->retired_serial && offset < writes->end &&
                              writes->start < offset + size;
    return memory->map && !is_unsettled ? (const char *)memory->map + offset : NULL;
}

void gl_memory_read(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                    uint64_t size, void *target)
{
    gl_memory_use(context, memory, offset, size, false);
    const void *known = gl_memory_peek(context, memory, offset, size);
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

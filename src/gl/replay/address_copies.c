#include "gl/replay/address_copies.h"

#include <stdlib.h>

#include "gl/resource/borrow.h"
#include "gl/resource/upload.h"
#include "shader/contract/windows.h"
#include "shaders/scatter_changes_comp.h"

/* Each copy can be bound by itself. */
#define COPY_ALIGNMENT 256

typedef uint32_t table_entry[WINDOW_WORD_COUNT];

static uint64_t table_bytes(const struct address_copies *copies)
{
    return (copies->last_entry + 1) * sizeof(table_entry);
}

static uint64_t range_bytes(const struct addressed_range *range)
{
    return align_up(range->end - range->start, sizeof(uint32_t));
}

/* Returns where the next copy starts, and moves the end past it. */
static uint64_t place_copy(uint64_t *end, const struct addressed_range *range)
{
    uint64_t start = align_up(*end, COPY_ALIGNMENT);
    *end = start + range_bytes(range);
    return start;
}

/* The name is 0 if the program has freed the memory since the ranges were listed. */
static struct gl_span use_range(struct gl_context *context, const struct addressed_range *range,
                                bool write)
{
    const struct gl_buffer *buffer =
        handle_table_find(context->handles, HANDLE_BUFFER, range->buffer);
    return buffer ? gl_buffer_use(context, buffer, range->start, range->end - range->start, write)
                  : (struct gl_span){0};
}

static bool allocate(struct gl_context *context, GLuint *name, uint64_t size_bytes)
{
    if (!*name)
        glCreateBuffers(1, name);
    glNamedBufferData(*name, (GLsizeiptr)size_bytes, NULL, GL_DYNAMIC_COPY);
    if (gl_context_check_allocation(context, "copies of addressed memory") == VK_SUCCESS)
        return true;
    gl_context_lose(context, "out of device memory");
    return false;
}

static bool make_room(struct gl_context *context, struct address_copies *copies)
{
    if (!copies->buffer.handle)
        copies->buffer.handle = handle_table_add(context->handles, HANDLE_BUFFER, &copies->buffer);
    if (!copies->buffer.handle || copies->size_bytes > INT32_MAX) {
        gl_context_lose(context, "too much memory has device addresses to be gathered");
        return false;
    }
    if (copies->size_bytes == copies->memory.size)
        return true;

    glDeleteBuffers(1, &copies->snapshot);
    copies->snapshot = 0;
    copies->buffer.memory = &copies->memory;
    copies->buffer.size = copies->memory.size = copies->size_bytes;
    return allocate(context, &copies->memory.name, copies->size_bytes);
}

static void copy_ranges(struct gl_context *context, struct address_copies *copies,
                        table_entry *table)
{
    for (uint32_t number = 0; number <= copies->last_entry; number++)
        table[number][WINDOW_NUMBER] = (uint32_t)INT32_MIN;

    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    uint64_t end = table_bytes(copies);
    for (uint32_t i = 0; i < copies->count; i++) {
        const struct addressed_range *range = &copies->ranges[i];
        uint64_t start = place_copy(&end, range);
        struct gl_span source = use_range(context, range, false);
        if (!source.name)
            continue;
        glCopyNamedBufferSubData(source.name, copies->memory.name, source.offset, (GLintptr)start,
                                 (GLsizeiptr)range_bytes(range));
        table[range->number][WINDOW_START] = ADDRESS_BIAS + range->start - (uint32_t)start;
        table[range->number][WINDOW_NUMBER] = (uint32_t)end;
    }
    gl_upload(context, (struct gl_span){copies->memory.name, 0}, table, table_bytes(copies));
}

void address_copies_gather(struct gl_context *context, struct address_copies *copies,
                           const struct addressed_range *ranges, uint32_t count)
{
    copies->ranges = ranges;
    copies->count = count;
    copies->last_entry = 0;
    for (uint32_t i = 0; i < count; i++)
        copies->last_entry = MAX(copies->last_entry, ranges[i].number + 1);
    copies->size_bytes = table_bytes(copies);
    for (uint32_t i = 0; i < count; i++)
        place_copy(&copies->size_bytes, &ranges[i]);

    table_entry *table = calloc(copies->last_entry + 1, sizeof(*table));
    if (!table)
        gl_context_lose(context, "out of host memory");
    else if (make_room(context, copies))
        copy_ranges(context, copies, table);
    free(table);
}

void address_copies_prepare_writes(struct gl_context *context, struct address_copies *copies)
{
    if (copies->is_written || !copies->count || context->is_lost ||
        (!copies->snapshot && !allocate(context, &copies->snapshot, copies->size_bytes)))
        return;
    glCopyNamedBufferSubData(copies->memory.name, copies->snapshot, 0, 0,
                             (GLsizeiptr)copies->size_bytes);
    copies->is_written = true;
}

void address_copies_scatter(struct gl_context *context, struct address_copies *copies)
{
    if (!copies->is_written)
        return;
    copies->is_written = false;
    gl_context_borrow_for_compute(context, &copies->scatter_program, scatter_changes_comp);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);

    uint64_t end = table_bytes(copies);
    for (uint32_t i = 0; i < copies->count; i++) {
        GLintptr start = (GLintptr)place_copy(&end, &copies->ranges[i]);
        GLsizeiptr size = (GLsizeiptr)range_bytes(&copies->ranges[i]);
        struct gl_span target = use_range(context, &copies->ranges[i], true);
        if (!target.name)
            continue;
        glBindBuffersRange(GL_SHADER_STORAGE_BUFFER, 0, 3,
                           (GLuint[]){copies->memory.name, copies->snapshot, target.name},
                           (GLintptr[]){start, start, target.offset},
                           (GLsizeiptr[]){size, size, size});
        glUniform1ui(0, (GLuint)size / 4);
        glDispatchCompute(OWN_GROUP_COUNT((uint64_t)size / 4), 1, 1);
    }
}

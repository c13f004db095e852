/* Device memory as a GL buffer, and the buffers that are ranges of it.
 *
 * These come from the system heap, not from the program's allocator, because the GL thread frees
 * them after the destroying call has returned. */
#pragma once

#include "gl/thread/thread.h"

/* Where the GL buffer lies, and how the host reaches it. */
enum memory_kind {
    MEMORY_VIDEO,
    MEMORY_SYSTEM,
    MEMORY_MAPPED_VIDEO, /* from here on they are mappable */
    MEMORY_WRITE_COMBINED,
    MEMORY_CACHED,
};

/* Around the device's writes that the host may not see yet. */
struct unsettled_writes {
    uint64_t serial; /* of the last submission that made one */
    uint64_t start, end;
};

struct gl_memory {
    struct gl_job job;
    atomic_uint references; /* a stale descriptor may reach it through a buffer that outlives it */
    atomic_bool has_storage;
    enum memory_kind kind;
    bool host_visible;
    void *imported; /* the program's own pages, which stand for the mapping */
    uint64_t size;
    uint32_t name; /* 0 until the first map or buffer bind, and after it is freed */
    uint64_t base; /* where it starts in that GL buffer */
    void *map;
    char *label;              /* kept until there is a GL buffer to give it to */
    struct gl_shadow *shadow; /* only without persistent mapping */
    struct unsettled_writes unsettled;
    struct gl_addressed *addressed; /* once the program has asked for an address in it */
    bool has_buffer_texture;
    bool has_linear_images;          /* ever */
    struct gl_image_storage *images; /* the textures that are bound here */
};

struct gl_memory *gl_memory_create(uint64_t size, enum memory_kind kind);
void gl_memory_destroy(struct gl_device *device, struct gl_memory *memory);
struct gl_memory *gl_memory_ref(struct gl_memory *memory);
void gl_memory_unref(struct gl_memory *memory);

/* Makes the GL buffer and the mapping. Only the first call waits for the GL thread. */
VkResult gl_memory_make_storage(struct gl_device *device, struct gl_memory *memory);

void gl_memory_note_use(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                        uint64_t size, bool write);

/* Replay calls this before each GL command that reads or writes a range of the memory. */
static inline void gl_memory_use(struct gl_context *context, struct gl_memory *memory,
                                 uint64_t offset, uint64_t size, bool write)
{
    if (UNLIKELY(write || memory->shadow))
        gl_memory_note_use(context, memory, offset, size, write);
}

/* The range in the mapping, or NULL if there is none or the device may still be writing there. */
const void *gl_memory_peek(const struct gl_context *context, const struct gl_memory *memory,
                           uint64_t offset, uint64_t size);

/* Brings a range to the host, in the order of the GL commands. It may have to wait for them. */
void gl_memory_read(struct gl_context *context, struct gl_memory *memory, uint64_t offset,
                    uint64_t size, void *target);

struct gl_buffer {
    struct gl_job job;
    uint64_t handle;
    uint64_t size;
    struct gl_memory *_Atomic memory; /* NULL until it is bound */
    uint64_t offset;                  /* in the memory */
    atomic_bool is_named;
    char *label;
};

void gl_buffer_destroy(struct gl_device *device, struct gl_buffer *buffer);

/* On the GL thread. A buffer's name goes to the GL buffer that it is a part of. An empty
 * name gives GL the last one again, for an object that was named before it had storage. */
void gl_memory_set_label(struct gl_memory *memory, const char *label);
void gl_buffer_set_label(struct gl_buffer *buffer, const char *label);

/* A place in a GL buffer. */
struct gl_span {
    uint32_t name;
    intptr_t offset;
};

/* For a read of memory that has no shadow. Any other use has to be declared. */
static inline struct gl_span gl_buffer_span(const struct gl_buffer *buffer, uint64_t offset)
{
    const struct gl_memory *memory = buffer->memory;
    return (struct gl_span){memory->name, (intptr_t)(memory->base + buffer->offset + offset)};
}

static inline struct gl_span gl_buffer_use(struct gl_context *context,
                                           const struct gl_buffer *buffer, uint64_t offset,
                                           uint64_t size, bool write)
{
    gl_memory_use(context, buffer->memory, buffer->offset + offset, size, write);
    return gl_buffer_span(buffer, offset);
}

/* Handles for the objects that descriptors name.
 *
 * A descriptor may hold garbage, another type or a destroyed object, so a handle is not a pointer:
 * it is a generation, a kind and an index, and a lookup of anything else gives NULL. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "util/macros.h"

enum handle_kind {
    HANDLE_BUFFER = 1,
    HANDLE_BUFFER_VIEW,
    HANDLE_IMAGE_VIEW,
    HANDLE_SAMPLER,
    HANDLE_SHADER_MODULE, /* Wine finds pipelines by these, so none may come twice */
};

#define HANDLE_CHUNK_ENTRIES 1024u
#define HANDLE_CHUNKS 4096u
#define HANDLE_KIND_SHIFT 24

struct handle_entry {
    _Atomic uint64_t handle; /* without its kind while the entry is free */
    union {
        void *object;
        struct handle_entry *next_free;
    };
};

struct handle_table {
    pthread_mutex_t lock; /* for adding and removing; lookups take none */
    struct handle_entry *first_free;
    uint32_t used;
    struct handle_entry *_Atomic chunks[HANDLE_CHUNKS];
};

void handle_table_init(struct handle_table *table);
void handle_table_finish(struct handle_table *table);

/* Returns 0 when out of memory. */
uint64_t handle_table_add(struct handle_table *table, enum handle_kind kind, void *object);
void handle_table_remove(struct handle_table *table, uint64_t handle);

static inline struct handle_entry *handle_table_entry(struct handle_table *table, uint64_t handle)
{
    struct handle_entry *chunk = atomic_load_explicit(
        &table->chunks[handle / HANDLE_CHUNK_ENTRIES % HANDLE_CHUNKS], memory_order_acquire);
    return chunk ? &chunk[handle % HANDLE_CHUNK_ENTRIES] : NULL;
}

static inline void *handle_table_find(struct handle_table *table, enum handle_kind kind,
                                      uint64_t handle)
{
    if ((uint32_t)handle >> HANDLE_KIND_SHIFT != kind)
        return NULL;
    struct handle_entry *entry = handle_table_entry(table, handle);
    if (!entry || atomic_load_explicit(&entry->handle, memory_order_acquire) != handle)
        return NULL;
    return entry->object;
}

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shader/ir/context.h"

#ifndef IR_CHUNK_BYTES
#define IR_CHUNK_BYTES (64u << 10)
#endif
#define MAX_NAME_BYTES 48

struct ir_chunk {
    struct ir_chunk *next;
    size_t used_bytes, size_bytes;
    alignas(max_align_t) char data[];
};

struct ir_map_entry {
    const uint32_t *key;
    uint32_t count;
    uint32_t hash;
    void *value;
};

void ir_fail(struct ir_module *m, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(m->context->cause, sizeof(m->context->cause), format, arguments);
    va_end(arguments);
    longjmp(m->context->unwind, 1);
}

void ir_out_of_memory(struct ir_module *m)
{
    m->context->result = VK_ERROR_OUT_OF_HOST_MEMORY;
    ir_fail(m, "out of host memory");
}

void ir_step(struct ir_module *m)
{
    if (UNLIKELY(++m->context->steps > IR_MAX_STEPS))
        ir_fail(m, "the shader is too complex: it takes more than %u steps", IR_MAX_STEPS);
}

static struct ir_chunk *add_chunk(struct ir_module *m, size_t size_bytes)
{
    struct ir_context *context = m->context;
    if (size_bytes > IR_MAX_MEMORY_BYTES - context->memory_bytes)
        ir_fail(m, "the shader is too complex: it takes more than %u MiB",
                IR_MAX_MEMORY_BYTES >> 20);

    struct ir_chunk *chunk = calloc(1, sizeof(*chunk) + size_bytes);
    if (!chunk)
        ir_out_of_memory(m);
    chunk->next = context->chunks;
    chunk->size_bytes = size_bytes;
    context->chunks = chunk;
    context->memory_bytes += size_bytes;
    return chunk;
}

void *ir_alloc(struct ir_module *m, size_t count, size_t size_bytes)
{
    size_t total_bytes = MIN(align_up((uint64_t)count * size_bytes, 8), IR_MAX_MEMORY_BYTES);
    struct ir_chunk *chunk = m->context->chunks;
    if (!chunk || total_bytes > chunk->size_bytes - chunk->used_bytes)
        chunk = add_chunk(m, MAX(total_bytes, IR_CHUNK_BYTES));

    void *memory = chunk->data + chunk->used_bytes;
    chunk->used_bytes += total_bytes;
    return memory;
}

void *ir_grow(struct ir_module *m, const void *old, uint32_t *capacity, size_t size_bytes)
{
    uint32_t old_capacity = *capacity;
    *capacity = MAX(2 * old_capacity, 64);
    void *memory = ir_alloc(m, *capacity, size_bytes);
    return old ? memcpy(memory, old, old_capacity * size_bytes) : memory;
}

const char *ir_format(struct ir_module *m, const char *format, ...)
{
    char *name = ir_alloc(m, MAX_NAME_BYTES, 1);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, MAX_NAME_BYTES, format, arguments);
    va_end(arguments);
    return name;
}

void ir_context_finish(struct ir_context *context)
{
    while (context->chunks) {
        struct ir_chunk *chunk = context->chunks;
        context->chunks = chunk->next;
        free(chunk);
    }
}

static struct ir_map_entry make_entry(const uint32_t *key, size_t count)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < count; i++) {
        hash = (hash ^ key[i]) * 0x9e3779b1u;
        hash ^= hash >> 15;
    }
    return (struct ir_map_entry){.key = key, .count = (uint32_t)count, .hash = hash};
}

/* The entry with the same key, or the free one where it belongs. */
static struct ir_map_entry *probe(struct ir_module *m, const struct ir_map *map,
                                  const struct ir_map_entry *wanted)
{
    for (uint32_t i = wanted->hash;; i++) {
        struct ir_map_entry *entry = &map->entries[i & (map->capacity - 1)];
        if (!entry->key || (entry->hash == wanted->hash && entry->count == wanted->count &&
                            !memcmp(entry->key, wanted->key, wanted->count * sizeof(uint32_t))))
            return entry;
        ir_step(m);
    }
}

static void grow_map(struct ir_module *m, struct ir_map *map)
{
    struct ir_map old = *map;
    map->entries = ir_grow(m, NULL, &map->capacity, sizeof(*map->entries));
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].key)
            *probe(m, map, &old.entries[i]) = old.entries[i];
    }
}

void *ir_map_find(struct ir_module *m, const struct ir_map *map, const uint32_t *key, size_t count)
{
    struct ir_map_entry wanted = make_entry(key, count);
    return map->count ? probe(m, map, &wanted)->value : NULL;
}

void ir_map_set(struct ir_module *m, struct ir_map *map, const uint32_t *key, size_t count,
                void *value)
{
    if (2 * map->count >= map->capacity)
        grow_map(m, map);

    struct ir_map_entry wanted = make_entry(key, count);
    struct ir_map_entry *entry = probe(m, map, &wanted);
    if (!entry->key) {
        *entry = wanted;
        entry->key = memcpy(ir_alloc(m, count, sizeof(*key)), key, count * sizeof(*key));
        map->count++;
    }
    entry->value = value;
}

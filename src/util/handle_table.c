#include "util/handle_table.h"

#include <stdlib.h>

#define GENERATION_STEP (UINT64_C(1) << 32)
#define KIND_MASK (UINT64_C(0xff) << HANDLE_KIND_SHIFT)

void handle_table_init(struct handle_table *table)
{
    pthread_mutex_init(&table->lock, NULL);
}

void handle_table_finish(struct handle_table *table)
{
    for (uint32_t i = 0; i < div_round_up(table->used, HANDLE_CHUNK_ENTRIES); i++)
        free(table->chunks[i]);
    pthread_mutex_destroy(&table->lock);
}

static struct handle_entry *take_entry(struct handle_table *table)
{
    struct handle_entry *entry = table->first_free;
    if (entry) {
        table->first_free = entry->next_free;
        return entry;
    }
    if (table->used == HANDLE_CHUNKS * HANDLE_CHUNK_ENTRIES)
        return NULL;
    if (table->used % HANDLE_CHUNK_ENTRIES == 0)
        table->chunks[table->used / HANDLE_CHUNK_ENTRIES] =
            calloc(HANDLE_CHUNK_ENTRIES, sizeof(*entry));
    entry = handle_table_entry(table, table->used);
    if (entry)
        entry->handle = table->used++;
    return entry;
}

uint64_t handle_table_add(struct handle_table *table, enum handle_kind kind, void *object)
{
    uint64_t handle = 0;
    pthread_mutex_lock(&table->lock);
    struct handle_entry *entry = take_entry(table);
    if (entry) {
        handle = (entry->handle + GENERATION_STEP) | (uint64_t)kind << HANDLE_KIND_SHIFT;
        entry->object = object;
        entry->handle = handle;
    }
    pthread_mutex_unlock(&table->lock);
    return handle;
}

void handle_table_remove(struct handle_table *table, uint64_t handle)
{
    struct handle_entry *entry = handle_table_entry(table, handle);
    pthread_mutex_lock(&table->lock);
    entry->handle = handle & ~KIND_MASK;
    entry->next_free = table->first_free;
    table->first_free = entry;
    pthread_mutex_unlock(&table->lock);
}

#include "gl/resource/addresses.h"

#include <stdlib.h>
#include <string.h>

#include "gl/thread/device_state.h"

/* No GL wants more of a storage block's offset, or of a buffer texture's. */
#define RANGE_ALIGNMENT 256
#define VEC4_BYTES 16

struct gl_addressed {
    struct gl_buffer whole;
    struct addressed_range range;
};

/* The device's lock guards it. Number 0 stays free, so that no address is null. */
struct gl_addresses {
    uint32_t capacity;
    uint32_t last_taken; /* no lower number is free */
    struct gl_addressed *by_number[];
};

static uint32_t find_free_number(struct gl_context *context)
{
    struct gl_addresses *table = context->addresses;
    uint32_t capacity = table ? table->capacity : 0;
    uint32_t number = table ? table->last_taken + 1 : 1;
    while (number < capacity && table->by_number[number])
        number++;
    if (number < capacity)
        return number;

    uint32_t larger = MAX(2 * capacity, 64);
    table = realloc(context->addresses, sizeof(*table) + larger * sizeof(struct gl_addressed *));
    if (!table)
        return 0;
    memset((void *)&table->by_number[capacity], 0,
           (larger - capacity) * sizeof(struct gl_addressed *));
    table->capacity = larger;
    table->last_taken = number - 1;
    context->addresses = table;
    return number;
}

static struct gl_addressed *enter(struct gl_context *context, struct gl_memory *memory)
{
    uint32_t number = find_free_number(context);
    struct gl_addressed *addressed = number ? calloc(1, sizeof(*addressed)) : NULL;
    if (!addressed)
        return NULL;
    addressed->whole.memory = memory;
    addressed->whole.size = memory->size;
    addressed->whole.handle = handle_table_add(context->handles, HANDLE_BUFFER, &addressed->whole);
    if (!addressed->whole.handle) {
        free(addressed);
        return NULL;
    }

    addressed->range = (struct addressed_range){addressed->whole.handle, number, UINT32_MAX, 0};
    context->addresses->last_taken = number;
    return context->addresses->by_number[number] = memory->addressed = addressed;
}

uint64_t gl_buffer_address(struct gl_device *device, const struct gl_buffer *buffer)
{
    struct gl_context *context = &device->context;
    struct gl_memory *memory = buffer->memory;
    uint32_t start = (uint32_t)(buffer->offset / RANGE_ALIGNMENT * RANGE_ALIGNMENT);
    uint32_t end = (uint32_t)MIN(align_up(buffer->offset + buffer->size, VEC4_BYTES), memory->size);
    uint64_t address = 0;

    pthread_mutex_lock(&device->lock);
    struct gl_addressed *addressed = memory->addressed ? memory->addressed : enter(context, memory);
    if (addressed) {
        struct addressed_range *range = &addressed->range;
        context->address_version += start < range->start || end > range->end;
        range->start = MIN(range->start, start);
        range->end = MAX(range->end, end);
        address = ((uint64_t)range->number << 32) + ADDRESS_BIAS + buffer->offset;
    }
    pthread_mutex_unlock(&device->lock);
    return address;
}

struct addressed_range gl_addresses_find(struct gl_context *context, uint32_t number)
{
    struct addressed_range range = {.number = number};
    pthread_mutex_lock(&context->device->lock);
    const struct gl_addresses *table = context->addresses;
    if (table && number < table->capacity && table->by_number[number])
        range = table->by_number[number]->range;
    pthread_mutex_unlock(&context->device->lock);
    return range;
}

struct addressed_range *gl_addresses_list(struct gl_context *context, uint32_t *count)
{
    pthread_mutex_lock(&context->device->lock);
    const struct gl_addresses *table = context->addresses;
    uint32_t capacity = table ? table->capacity : 0;
    struct addressed_range *ranges = calloc(capacity + 1, sizeof(*ranges));
    *count = 0;
    for (uint32_t number = 0; ranges && number < capacity; number++) {
        if (table->by_number[number])
            ranges[(*count)++] = table->by_number[number]->range;
    }
    pthread_mutex_unlock(&context->device->lock);
    return ranges;
}

void gl_addresses_release_memory(struct gl_context *context, struct gl_memory *memory)
{
    struct gl_addressed *addressed = memory->addressed;
    if (!addressed)
        return;
    pthread_mutex_lock(&context->device->lock);
    struct gl_addresses *table = context->addresses;
    table->by_number[addressed->range.number] = memory->addressed = NULL;
    table->last_taken = MIN(table->last_taken, addressed->range.number - 1);
    context->address_version++;
    pthread_mutex_unlock(&context->device->lock);
    handle_table_remove(context->handles, addressed->whole.handle);
    free(addressed);
}

void gl_addresses_finish(struct gl_context *context)
{
    for (uint32_t i = 0; context->addresses && i < context->addresses->capacity; i++)
        free(context->addresses->by_number[i]);
    free(context->addresses);
    context->addresses = NULL;
}

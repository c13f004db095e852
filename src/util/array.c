#include "util/array.h"

#include <stdlib.h>

#include "util/macros.h"

void *array_grow(struct array *array, size_t item_bytes, size_t added_count)
{
    size_t count = array->count + added_count;
    if (count > array->capacity || !array->items) {
        size_t capacity = MAX(count, MAX(16, array->capacity * 2));
        void *items = reallocarray(array->items, capacity, item_bytes);
        if (!items)
            return NULL;
        array->items = items;
        array->capacity = capacity;
    }
    void *added = (char *)array->items + array->count * item_bytes;
    array->count = count;
    return added;
}

void array_finish(struct array *array)
{
    free(array->items);
    *array = (struct array){0};
}

/* A growing array on the system heap. Start from all zeros. */
#pragma once

#include <stddef.h>

struct array {
    void *items;
    size_t count;
    size_t capacity;
};

/* Returns the first of the new items, which are not initialised, or NULL when out of memory. */
void *array_grow(struct array *array, size_t item_bytes, size_t added_count);
void array_finish(struct array *array);

#define ARRAY_ADD(array, type) ((type *)array_grow(array, sizeof(type), 1))

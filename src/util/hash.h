/* A 128-bit hash for cache keys and checksums. It is not cryptographic. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from all zeros. */
struct hash {
    uint64_t low, high;
};

void hash_add(struct hash *hash, const void *data, size_t size_bytes);
void hash_add_string(struct hash *hash, const char *string);

static inline struct hash hash_of(const void *data, size_t size_bytes)
{
    struct hash hash = {0};
    hash_add(&hash, data, size_bytes);
    return hash;
}

static inline bool hash_equal(struct hash a, struct hash b)
{
    return a.low == b.low && a.high == b.high;
}

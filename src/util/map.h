/* An intrusive hash map with 128-bit keys. Start from all zeros. */
#pragma once

#include "util/hash.h"

struct map_node {
    struct map_node *next;
    struct hash key;
};

struct map {
    struct map_node **buckets;
    struct map_node *only_bucket; /* used until there are buckets, so that adding cannot fail */
    uint32_t bucket_count;
    uint32_t count;
};

struct map_node *map_find(const struct map *map, struct hash key);
void map_add(struct map *map, struct map_node *node);
void map_remove(struct map *map, struct map_node *node);

/* The visitor may remove, and free, the node that it is given. */
void map_visit(struct map *map, void (*visit)(struct map_node *node, void *user), void *user);
void map_finish(struct map *map);

#include "util/map.h"

#include <stdlib.h>

#include "util/macros.h"

static struct map_node **bucket_of(const struct map *map, struct hash key)
{
    if (!map->buckets)
        return (struct map_node **)&map->only_bucket;
    /* Some keys are plain pairs of handles, so they are mixed here. */
    uint64_t mixed = (key.low ^ key.high * UINT64_C(0xd1b54a32d192ed03));
    mixed = (mixed ^ mixed >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    return &map->buckets[(mixed >> 32) & (map->bucket_count - 1)];
}

struct map_node *map_find(const struct map *map, struct hash key)
{
    struct map_node *node = *bucket_of(map, key);
    while (node && !hash_equal(node->key, key))
        node = node->next;
    return node;
}

static void link_node(struct map_node *node, void *map)
{
    struct map_node **bucket = bucket_of(map, node->key);
    node->next = *bucket;
    *bucket = node;
}

/* Without memory the chains only get longer. */
static void grow(struct map *map)
{
    struct map grown = {.bucket_count = MAX(16, map->bucket_count * 2), .count = map->count};
    grown.buckets = calloc(grown.bucket_count, sizeof(struct map_node *));
    if (!grown.buckets)
        return;
    map_visit(map, link_node, &grown);
    free(map->buckets);
    *map = grown;
}

void map_add(struct map *map, struct map_node *node)
{
    if (++map->count > MAX(map->bucket_count, 4))
        grow(map);
    link_node(node, map);
}

void map_remove(struct map *map, struct map_node *node)
{
    struct map_node **link = bucket_of(map, node->key);
    while (*link != node)
        link = &(*link)->next;
    *link = node->next;
    map->count--;
}

void map_visit(struct map *map, void (*visit)(struct map_node *node, void *user), void *user)
{
    for (uint32_t i = 0; i < MAX(map->bucket_count, 1); i++) {
        struct map_node *node = map->buckets ? map->buckets[i] : map->only_bucket;
        while (node) {
            struct map_node *next = node->next;
            visit(node, user);
            node = next;
        }
    }
}

void map_finish(struct map *map)
{
    free(map->buckets);
    *map = (struct map){0};
}

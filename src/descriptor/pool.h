/* Descriptor pools: one allocation, bumped to allocate and rewound to reset. */
#pragma once

#include "descriptor/descriptor.h"

struct descriptor_pool;

/* The pool keeps a copy of the allocator. */
VkResult descriptor_pool_create(const VkDescriptorPoolCreateInfo *info,
                                const VkAllocationCallbacks *allocator,
                                struct descriptor_pool **pool);
void descriptor_pool_destroy(struct descriptor_pool *pool);
void descriptor_pool_reset(struct descriptor_pool *pool);

/* Running out is how programs learn to make another pool, so that failure logs nothing. */
VkResult descriptor_pool_allocate(struct descriptor_pool *pool, struct set_layout *layout,
                                  uint32_t variable_count, struct descriptor_set **set);
void descriptor_pool_free(struct descriptor_pool *pool, struct descriptor_set *set);

struct descriptor_set *descriptor_pool_live_sets(const struct descriptor_pool *pool);

/* What the pool counts towards maxUpdateAfterBindDescriptorsInAllPools. */
uint64_t descriptor_pool_update_after_bind_count(const struct descriptor_pool *pool);
uint64_t descriptor_pool_info_update_after_bind_count(const VkDescriptorPoolCreateInfo *info);

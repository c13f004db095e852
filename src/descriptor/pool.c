#include "descriptor/pool.h"

#include <string.h>

#include "descriptor/layout.h"
#include "util/log.h"

#define SIZE_BUCKETS 64
#define UNLIMITED (INT64_MAX / 2)

/* What is left of the mutable descriptors that one list of types was declared for. */
struct mutable_budget {
    uint32_t types;
    int64_t total;
    int64_t left;
};

struct budget {
    int64_t sets;
    int64_t kinds[KIND_COUNT];
};

/* A freed set. The first of each size leads to the next size in its bucket. */
struct free_block {
    struct free_block *same_size;
    struct free_block *other_size;
    size_t size_bytes;
};

struct descriptor_pool {
    VkAllocationCallbacks allocator;
    struct budget total;
    struct budget left;
    struct mutable_budget *mutables;
    uint32_t mutable_count;
    uint64_t update_after_bind_count;
    bool overallocates;

    struct descriptor_set *live;
    char *start, *cursor, *end;
    bool has_free_blocks;
    struct free_block *free_blocks[SIZE_BUCKETS];
};

/* Equal numbers of each type give equal sizes, which the second fragmentation guarantee needs. */
static size_t block_bytes(uint32_t data_bytes)
{
    return sizeof(struct descriptor_set) + (((size_t)data_bytes + 7) & ~(size_t)7);
}

uint64_t descriptor_pool_info_update_after_bind_count(const VkDescriptorPoolCreateInfo *info)
{
    uint64_t count = 0;
    if (info->flags & VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT) {
        for (uint32_t i = 0; i < info->poolSizeCount; i++) {
            if (info->pPoolSizes[i].type != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK)
                count += info->pPoolSizes[i].descriptorCount;
        }
    }
    return count;
}

uint64_t descriptor_pool_update_after_bind_count(const struct descriptor_pool *pool)
{
    return pool->update_after_bind_count;
}

static void add_mutable_budget(struct descriptor_pool *pool, uint32_t types, uint32_t count)
{
    uint32_t i = 0;
    while (i < pool->mutable_count && pool->mutables[i].types != types)
        i++;
    if (i == pool->mutable_count)
        pool->mutables[pool->mutable_count++] = (struct mutable_budget){.types = types};
    pool->mutables[i].total += count;
}

/* maxInlineUniformBlockBindings is not counted: a binding takes no room beside its bytes. */
static void set_budgets(struct descriptor_pool *pool, const VkDescriptorPoolCreateInfo *info)
{
    bool any_sets = info->flags & VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_SETS_BIT_NV;
    bool any_sizes = info->flags & VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_POOLS_BIT_NV;

    pool->overallocates = any_sets || any_sizes;
    pool->total.sets = any_sets ? UNLIMITED : info->maxSets;
    for (uint32_t i = 0; i < info->poolSizeCount; i++) {
        const VkDescriptorPoolSize *size = &info->pPoolSizes[i];
        pool->total.kinds[descriptor_kind_of(size->type)] += size->descriptorCount;
        if (size->type == VK_DESCRIPTOR_TYPE_MUTABLE_EXT && !any_sizes)
            add_mutable_budget(pool, mutable_type_mask(info->pNext, i), size->descriptorCount);
    }
    for (uint32_t kind = 0; any_sizes && kind < KIND_COUNT; kind++)
        pool->total.kinds[kind] = UNLIMITED;
}

static void rewind_pool(struct descriptor_pool *pool)
{
    pool->live = NULL;
    pool->cursor = pool->start;
    pool->left = pool->total;
    for (uint32_t i = 0; i < pool->mutable_count; i++)
        pool->mutables[i].left = pool->mutables[i].total;
    if (pool->has_free_blocks)
        memset((void *)pool->free_blocks, 0, sizeof(pool->free_blocks));
    pool->has_free_blocks = false;
}

VkResult descriptor_pool_create(const VkDescriptorPoolCreateInfo *info,
                                const VkAllocationCallbacks *allocator,
                                struct descriptor_pool **created)
{
    uint64_t storage_bytes = (uint64_t)info->maxSets * block_bytes(1);
    for (uint32_t i = 0; i < info->poolSizeCount; i++) {
        const VkDescriptorPoolSize *size = &info->pPoolSizes[i];
        storage_bytes += (uint64_t)size->descriptorCount * descriptor_stride(size->type);
    }
    /* Some programs ask for vast pools and use little. Past this, sets come from the heap. */
    storage_bytes = MIN(storage_bytes, UINT64_C(256) << 20);

    size_t head_bytes = align_up(
        sizeof(struct descriptor_pool) + info->poolSizeCount * sizeof(struct mutable_budget), 8);
    struct descriptor_pool *pool =
        host_alloc(allocator, head_bytes + storage_bytes, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
    if (!pool)
        return OUT_OF_HOST_MEMORY();

    *pool = (struct descriptor_pool){
        .allocator = *allocator,
        .mutables = (struct mutable_budget *)(pool + 1),
        .update_after_bind_count = descriptor_pool_info_update_after_bind_count(info),
        .start = (char *)pool + head_bytes,
        .end = (char *)pool + head_bytes + storage_bytes,
    };
    set_budgets(pool, info);
    rewind_pool(pool);
    *created = pool;
    return VK_SUCCESS;
}

static bool is_inside(const struct descriptor_pool *pool, const void *block)
{
    return (uintptr_t)block >= (uintptr_t)pool->start && (uintptr_t)block < (uintptr_t)pool->end;
}

void descriptor_pool_reset(struct descriptor_pool *pool)
{
    /* Neighbours mostly share a layout, and one atomic operation serves a whole run of them. */
    uint32_t run = 0;
    for (struct descriptor_set *set = pool->live, *next; set; set = next) {
        next = set->next;
        run++;
        if (!next || next->layout != set->layout) {
            set_layout_unref(set->layout, run);
            run = 0;
        }
        if (UNLIKELY(!is_inside(pool, set)))
            host_free(&pool->allocator, set);
    }
    rewind_pool(pool);
}

void descriptor_pool_destroy(struct descriptor_pool *pool)
{
    descriptor_pool_reset(pool);
    VkAllocationCallbacks allocator = pool->allocator;
    host_free(&allocator, pool);
}

struct descriptor_set *descriptor_pool_live_sets(const struct descriptor_pool *pool)
{
    return pool->live;
}

/* The pool's lists do not overlap, so at most one of them holds a binding's. */
static bool charge_mutables(struct descriptor_pool *pool, const struct set_layout *layout,
                            uint32_t variable_count, int64_t sign)
{
    bool fits = true;
    for (const struct set_binding *binding = layout->bindings; binding < set_layout_end(layout);
         binding++) {
        int64_t count = binding == layout->variable ? variable_count : binding->count;
        if (!binding->mutable_types || !count)
            continue;
        uint32_t i = 0;
        while (i < pool->mutable_count && (binding->mutable_types & ~pool->mutables[i].types))
            i++;
        fits &= i < pool->mutable_count && (pool->mutables[i].left -= sign * count) >= 0;
    }
    return fits;
}

/* Takes a set's share of the budgets, or with a sign of -1 gives it back. Returns whether they are
 * still met. */
static inline bool charge(struct descriptor_pool *pool, const struct set_layout *layout,
                          uint32_t variable_count, int64_t sign)
{
    int64_t signs = pool->left.sets -= sign;
    if (layout->variable)
        pool->left.kinds[descriptor_kind_of(layout->variable->type)] -= sign * variable_count;
    FOR_EACH_BIT (kind, layout->kinds)
        signs |= pool->left.kinds[kind] -= sign * layout->counts[kind];

    if (UNLIKELY(layout->kinds & BIT(KIND_MUTABLE)) && pool->mutable_count &&
        !charge_mutables(pool, layout, variable_count, sign))
        return false;
    return signs >= 0;
}

static struct free_block **find_size(struct descriptor_pool *pool, size_t size_bytes)
{
    struct free_block **link = &pool->free_blocks[size_bytes / 8 % SIZE_BUCKETS];
    while (*link && (*link)->size_bytes != size_bytes)
        link = &(*link)->other_size;
    return link;
}

static void *take_block(struct descriptor_pool *pool, size_t size_bytes)
{
    struct free_block **link = pool->has_free_blocks ? find_size(pool, size_bytes) : NULL;
    if (link && *link) {
        struct free_block *block = *link;
        if (block->same_size)
            block->same_size->other_size = block->other_size;
        *link = block->same_size ? block->same_size : block->other_size;
        return block;
    }
    if (LIKELY(size_bytes <= (size_t)(pool->end - pool->cursor))) {
        pool->cursor += size_bytes;
        return pool->cursor - size_bytes;
    }
    /* Fragmented or overallocated. Few programs handle that error, so try the heap first. */
    return host_alloc(&pool->allocator, size_bytes, VK_SYSTEM_ALLOCATION_SCOPE_OBJECT);
}

VkResult descriptor_pool_allocate(struct descriptor_pool *pool, struct set_layout *layout,
                                  uint32_t variable_count, struct descriptor_set **allocated)
{
    uint32_t data_bytes = layout->size_bytes;
    if (layout->variable) {
        variable_count = MIN(variable_count, layout->variable->count);
        data_bytes += variable_count * descriptor_stride(layout->variable->type);
    }

    bool fits = charge(pool, layout, variable_count, 1);
    struct descriptor_set *set = fits ? take_block(pool, block_bytes(data_bytes)) : NULL;
    if (UNLIKELY(!set)) {
        charge(pool, layout, variable_count, -1);
        if (!fits)
            return VK_ERROR_OUT_OF_POOL_MEMORY;
        return pool->has_free_blocks && !pool->overallocates ? VK_ERROR_FRAGMENTED_POOL
                                                             : OUT_OF_HOST_MEMORY();
    }

    set->next = pool->live;
    set->link = &pool->live;
    if (set->next)
        set->next->link = &set->next;
    pool->live = set;
    set->layout = set_layout_ref(layout);
    set->size_bytes = data_bytes;
    set->variable_count = variable_count;
    atomic_init(&set->stamp, 0);
    memset(set->data, 0, data_bytes);
    *allocated = set;
    return VK_SUCCESS;
}

static void give_block(struct descriptor_pool *pool, void *memory, size_t size_bytes)
{
    if (!is_inside(pool, memory)) {
        host_free(&pool->allocator, memory);
    } else if ((char *)memory + size_bytes == pool->cursor) {
        /* Undoing a failed call this way leaves the pool as it was. */
        pool->cursor = memory;
    } else {
        struct free_block **link = find_size(pool, size_bytes);
        struct free_block block = {*link, *link ? (*link)->other_size : NULL, size_bytes};
        *link = memcpy(memory, &block, sizeof(block));
        pool->has_free_blocks = true;
    }
}

void descriptor_pool_free(struct descriptor_pool *pool, struct descriptor_set *set)
{
    *set->link = set->next;
    if (set->next)
        set->next->link = set->link;
    charge(pool, set->layout, set->variable_count, -1);
    set_layout_unref(set->layout, 1);
    give_block(pool, set, block_bytes(set->size_bytes));
    if (!pool->live)
        rewind_pool(pool);
}

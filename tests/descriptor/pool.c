/* Pools. Another driver may give more than was asked for, so the refusals are about vkongl. */
#include "descriptor/probe.h"

#define FREE_BIT VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT
#define AFTER_BIND_POOL VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT
#define MORE_SETS VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_SETS_BIT_NV
#define MORE_DESCRIPTORS VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_POOLS_BIT_NV
#define EXPECT_FULL(pool, layout) EXPECT_REFUSED(pool, layout, VK_ERROR_OUT_OF_POOL_MEMORY)
#define STRICT .vkongl_only = true, .unvalidated = true

static VkDescriptorSetLayout buffers(uint32_t count)
{
    return SET_LAYOUT(0, {0, UNIFORM_BUFFER, count});
}

/* Fills sets of `size` buffers and reads them all back, which shows that no two overlap. */
static void expect_usable(VkDescriptorSetLayout set_layout, uint32_t size,
                          const VkDescriptorSet *sets, uint32_t count)
{
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe probe = PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, size});
    uint32_t *words = scratch(sizeof(*words) * count * size);
    for (uint32_t i = 0; i < count * size; i++) {
        words[i] = i + 1;
        WRITE(sets[i / size], 0, i % size, UBO(words[i]));
    }
    for (uint32_t i = 0; i < count; i++) {
        bind_set(layout, 1, sets[i]);
        run_probe(probe);
    }
    expect_read_at(HERE, count * size, words);
}

static void fill(VkDescriptorPool pool, uint32_t size, uint32_t count)
{
    VkDescriptorSetLayout layout = buffers(size);
    VkDescriptorSet *sets = (VkDescriptorSet *)scratch(count * sizeof(VkDescriptorSet));
    for (uint32_t i = 0; i < count; i++)
        sets[i] = allocate_set(pool, layout);
    expect_usable(layout, size, sets, count);
}

TEST(pool, repeated_sizes_add_up)
{
    fill(POOL(0, NULL, 3, {UNIFORM_BUFFER, 1}, {SAMPLER, 1}, {UNIFORM_BUFFER, 3},
              {UNIFORM_BUFFER, 2}),
         2, 3);
}

TEST(pool, enforces_max_sets, STRICT)
{
    VkDescriptorPool pool = POOL(0, NULL, 2, {UNIFORM_BUFFER, 100});
    fill(pool, 1, 2);
    EXPECT_FULL(pool, buffers(1));
    EXPECT_FULL(pool, make_set_layout(0, NULL, 0, NULL));
}

TEST(pool, enforces_each_size, STRICT)
{
    VkDescriptorPool pool = POOL(0, NULL, 100, {UNIFORM_BUFFER, 5}, {SAMPLER, 100});
    EXPECT_FULL(pool, buffers(6));
    EXPECT_FULL(pool, SET_LAYOUT(0, {0, UNIFORM_BUFFER, 3}, {1, UNIFORM_BUFFER, 3}));
    EXPECT_FULL(pool, SET_LAYOUT(0, {0, UNIFORM_DYNAMIC, 1}));
    fill(pool, 2, 2);
    EXPECT_FULL(pool, buffers(2));
    fill(pool, 1, 1);
}

TEST(pool, without_sizes_gives_empty_sets)
{
    VkDescriptorSetLayout empty = make_set_layout(0, NULL, 0, NULL);
    VkDescriptorPool pool = make_pool(0, NULL, 2, 0, NULL);
    EXPECT(allocate_set(pool, empty) != allocate_set(pool, buffers(0)));
}

TEST(pool, failed_call_gives_back_all_it_took, STRICT)
{
    for (VkDescriptorPoolCreateFlags flags = 0; flags <= FREE_BIT; flags++) {
        VkDescriptorPool pool = POOL(flags, NULL, 3, {UNIFORM_BUFFER, 6});
        VkDescriptorSetLayout layouts[] = {buffers(1), buffers(3), buffers(3)};
        VkDescriptorSet sets[3];
        memset((void *)sets, 0xff, sizeof(sets));
        EXPECT_RESULT(
            vkAllocateDescriptorSets(t.device,
                                     INFO(DescriptorSetAllocateInfo, .descriptorPool = pool,
                                          .descriptorSetCount = 3, .pSetLayouts = layouts),
                                     sets),
            VK_ERROR_OUT_OF_POOL_MEMORY);
        EXPECT(!sets[0] && !sets[1] && !sets[2]);
        fill(pool, 2, 3);
    }
}

/* A fragmented pool would turn to the heap, so the allocator's calls tell whether it is one. */
static VkDescriptorPool watched_pool(struct allocator *allocator, const void *next, uint32_t sets,
                                     uint32_t count, const VkDescriptorPoolSize *sizes)
{
    VkDescriptorPool pool;
    VK_OK(vkCreateDescriptorPool(t.device,
                                 INFO(DescriptorPoolCreateInfo, .pNext = next, .flags = FREE_BIT,
                                      .maxSets = sets, .poolSizeCount = count, .pPoolSizes = sizes),
                                 &allocator->callbacks, &pool));
    return pool;
}

#define WATCHED_POOL(allocator, next, sets, ...)                                                   \
    watched_pool(allocator, next, sets, COUNTED(VkDescriptorPoolSize, __VA_ARGS__))

TEST(pool, never_fragments_while_nothing_is_freed, .vkongl_only = true)
{
    struct allocator *allocator = make_allocator();
    VkDescriptorPool pool = WATCHED_POOL(allocator, NULL, 4, {UNIFORM_BUFFER, 10});
    allocator->failing_call = allocator->calls;
    VkDescriptorSet first = allocate_set(pool, buffers(3));
    allocate_set(pool, buffers(3));
    free_set(pool, first);
    VK_OK(vkResetDescriptorPool(t.device, pool, 0));
    for (uint32_t size = 1; size <= 4; size++)
        fill(pool, size, 1);
    vkDestroyDescriptorPool(t.device, pool, &allocator->callbacks);
}

TEST(pool, never_fragments_with_equal_counts_however_they_are_split, .vkongl_only = true)
{
    VkSampler immutable[] = {make_sampler(VK_FILTER_NEAREST), make_sampler(VK_FILTER_LINEAR)};
    const VkDescriptorSetLayout layouts[] = {
        SET_LAYOUT(0, {0, UNIFORM_BUFFER, 3}, {1, SAMPLER, 2}, {2, INLINE_BLOCK, 56}),
        SET_LAYOUT(0, {0, SAMPLER, 1}, {1, UNIFORM_BUFFER, 1}, {2, INLINE_BLOCK, 4},
                   {3, INLINE_BLOCK, 52}, {4, UNIFORM_BUFFER, 2}, {90, SAMPLER, 1}),
        SET_LAYOUT(0, {0, INLINE_BLOCK, 28}, {1, INLINE_BLOCK, 28}, {2, SAMPLER, 2, 0, immutable},
                   {3, UNIFORM_BUFFER, 3}),
    };
    enum {
        SETS = 16
    };
    struct allocator *allocator = make_allocator();
    VkDescriptorPool pool = WATCHED_POOL(
        allocator,
        INFO(DescriptorPoolInlineUniformBlockCreateInfo, .maxInlineUniformBlockBindings = 2 * SETS),
        SETS, {UNIFORM_BUFFER, 3 * SETS}, {SAMPLER, 2 * SETS}, {INLINE_BLOCK, 56 * SETS});
    allocator->failing_call = allocator->calls;
    VkDescriptorSet sets[SETS];
    for (uint32_t i = 0; i < SETS; i++)
        sets[i] = allocate_set(pool, layouts[0]);
    uint64_t seed = 1;
    for (uint32_t round = 0; round < 1000 + SETS; round++) {
        uint32_t victim = round < 1000 ? random_below(&seed, SETS) : round - 1000;
        free_set(pool, sets[victim]);
        sets[victim] = allocate_set(pool, layouts[round < 1000 ? random_below(&seed, 3) : 0]);
    }
    expect_usable(layouts[0], 3, sets, SETS);
    vkDestroyDescriptorPool(t.device, pool, &allocator->callbacks);
}

TEST(pool, reports_fragmentation_as_such, STRICT)
{
    enum {
        SETS = 12
    };
    struct allocator *allocator = make_allocator();
    VkDescriptorPool pool = WATCHED_POOL(allocator, NULL, SETS, {UNIFORM_BUFFER, SETS});
    VkDescriptorSetLayout small = buffers(1), large = buffers(SETS / 2);
    VkDescriptorSet sets[SETS], kept[SETS / 2];
    for (uint32_t i = 0; i < SETS; i++)
        sets[i] = allocate_set(pool, small);
    for (size_t i = 0; i < SETS / 2; i++) {
        free_set(pool, sets[2 * i]);
        kept[i] = sets[2 * i + 1];
    }
    EXPECT_FULL(pool, buffers(SETS / 2 + 1));
    /* A fragmented pool tries the heap first. */
    allocator->failing_call = allocator->calls;
    EXPECT_REFUSED(pool, large, VK_ERROR_FRAGMENTED_POOL);
    VkDescriptorSet set = allocate_set(pool, large);
    expect_usable(large, SETS / 2, &set, 1);
    expect_usable(small, 1, kept, SETS / 2);
    vkDestroyDescriptorPool(t.device, pool, &allocator->callbacks);
    EXPECT_EQ(allocator->live_blocks, 0);
}

TEST(pool, frees_null_sets_and_several_at_once)
{
    VkDescriptorPool pool = POOL(FREE_BIT, NULL, 2, {UNIFORM_BUFFER, 4});
    VkDescriptorSet sets[] = {allocate_set(pool, buffers(2)), VK_NULL_HANDLE,
                              allocate_set(pool, buffers(2))};
    VK_OK(vkFreeDescriptorSets(t.device, pool, 3, sets));
    fill(pool, 2, 2);
}

TEST(pool, memory_stays_flat_over_a_million_rounds, STRICT)
{
    VkDescriptorSetLayout layouts[] = {buffers(1), buffers(2), buffers(3)};
    VkDescriptorPool pools[] = {
        POOL(FREE_BIT, NULL, 8, {UNIFORM_BUFFER, 16}),
        make_pool(FREE_BIT | MORE_SETS | MORE_DESCRIPTORS, NULL, 0, 0, NULL)};
    submit();
    size_t warm = 0;
    for (uint32_t round = 0; round < 1000000; round++) {
        VkDescriptorPool pool = pools[round % 2];
        VkDescriptorSet first = allocate_set(pool, layouts[round % 3]);
        VkDescriptorSet second = allocate_set(pool, layouts[1]);
        free_set(pool, first);
        if (round % 10 < 2)
            VK_OK(vkResetDescriptorPool(t.device, pool, 0));
        else
            free_set(pool, second);
        if (round == 1000)
            warm = heap_bytes();
    }
    EXPECT(heap_bytes() < warm + 65536);
    VK_OK(vkResetDescriptorPool(t.device, pools[0], 0));
    fill(pools[0], 2, 8);
}

TEST(pool, counts_inline_bytes_and_lets_more_bindings_pass, STRICT)
{
    VkDescriptorPool pool = POOL(
        0, INFO(DescriptorPoolInlineUniformBlockCreateInfo, .maxInlineUniformBlockBindings = 2), 10,
        {INLINE_BLOCK, 64});
    EXPECT_FULL(pool, SET_LAYOUT(0, {0, INLINE_BLOCK, 68}));
    allocate_set(pool, SET_LAYOUT(0, {0, INLINE_BLOCK, 4}));
    allocate_set(pool, SET_LAYOUT(0, {0, INLINE_BLOCK, 4}, {1, INLINE_BLOCK, 4}));
    allocate_set(pool, SET_LAYOUT(0, {0, INLINE_BLOCK, 52}));
    EXPECT_FULL(pool, SET_LAYOUT(0, {0, INLINE_BLOCK, 4}));
}

static VkResult try_after_bind_pool(uint32_t descriptors, VkDescriptorPool *pool)
{
    VkDescriptorPoolSize sizes[] = {{SAMPLED_IMAGE, descriptors / 2},
                                    {SAMPLER, descriptors - descriptors / 2}};
    return vkCreateDescriptorPool(t.device,
                                  INFO(DescriptorPoolCreateInfo, .flags = AFTER_BIND_POOL,
                                       .maxSets = 1, .poolSizeCount = 2, .pPoolSizes = sizes),
                                  NULL, pool);
}

TEST(pool, update_after_bind_pools_share_one_limit, STRICT)
{
    uint32_t limit = t.properties12.maxUpdateAfterBindDescriptorsInAllPools;
    VkDescriptorPool large, small, extra;
    VK_OK(try_after_bind_pool(limit - 10, &large));
    EXPECT_RESULT(try_after_bind_pool(11, &extra), VK_ERROR_FRAGMENTATION);
    EXPECT_MESSAGE("maxUpdateAfterBindDescriptorsInAllPools");
    VK_OK(try_after_bind_pool(10, &small));
    POOL(0, NULL, 1, {SAMPLER, 100});
    vkDestroyDescriptorPool(t.device, large, NULL);
    VK_OK(try_after_bind_pool(11, &extra));
    vkDestroyDescriptorPool(t.device, small, NULL);
    vkDestroyDescriptorPool(t.device, extra, NULL);
}

TEST(overallocation, of_sets_alone, STRICT)
{
    VkDescriptorPool pool = POOL(MORE_SETS, NULL, 0, {UNIFORM_BUFFER, 100});
    fill(pool, 2, 50);
    EXPECT_FULL(pool, buffers(1));
}

TEST(overallocation, of_descriptors_alone, STRICT)
{
    VkDescriptorPool pool = POOL(MORE_DESCRIPTORS, NULL, 21, {UNIFORM_BUFFER, 0});
    fill(pool, 6, 20);
    allocate_set(pool, SET_LAYOUT(0, {0, SAMPLER, 4}, {1, INLINE_BLOCK, 64}));
    EXPECT_FULL(pool, buffers(1));
}

TEST(overallocation, of_both_from_an_empty_pool, STRICT)
{
    EXPECT(t.overallocation.descriptorPoolOverallocation);
    VkDescriptorPool pool = make_pool(FREE_BIT | MORE_SETS | MORE_DESCRIPTORS, NULL, 0, 0, NULL);
    fill(pool, 1, 500);
    free_set(pool, allocate_set(pool, buffers(3)));
    VK_OK(vkResetDescriptorPool(t.device, pool, 0));
    fill(pool, 6, 100);
}

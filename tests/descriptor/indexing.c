/* The descriptor indexing features that slots can carry, and layout support. */
#include "descriptor/probe.h"

#define AFTER_BIND VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT
#define WHILE_PENDING VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT
#define PARTIAL VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT
#define VARIABLE VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT

static bool updates_after_bind(VkDescriptorType type)
{
    const VkBool32 offered[] = {
        [SAMPLER] = t.features12.descriptorBindingSampledImageUpdateAfterBind,
        [COMBINED] = t.features12.descriptorBindingSampledImageUpdateAfterBind,
        [SAMPLED_IMAGE] = t.features12.descriptorBindingSampledImageUpdateAfterBind,
        [STORAGE_IMAGE] = t.features12.descriptorBindingStorageImageUpdateAfterBind,
        [UNIFORM_TEXELS] = t.features12.descriptorBindingUniformTexelBufferUpdateAfterBind,
        [STORAGE_TEXELS] = t.features12.descriptorBindingStorageTexelBufferUpdateAfterBind,
        [UNIFORM_BUFFER] = t.features12.descriptorBindingUniformBufferUpdateAfterBind,
        [STORAGE_BUFFER] = t.features12.descriptorBindingStorageBufferUpdateAfterBind,
    };
    return offered[type];
}

TEST(indexing, update_after_bind_shows_at_submission)
{
    EXPECT(updates_after_bind(COMBINED));
    for (VkDescriptorType type = SAMPLER; type <= STORAGE_BUFFER; type++) {
        if (!updates_after_bind(type))
            continue;
        VkDescriptorSetLayout set_layout =
            FLAGGED_LAYOUT(AFTER_BIND_LAYOUT, BINDING_FLAGS(AFTER_BIND), {5, type, 3});
        VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
        VkDescriptorSet set = make_set(set_layout);
        struct descriptor late[] = {yields(type, 2), yields(type, 3)};
        WRITE(set, 5, 0, yields(type, 1), yields(type, 7));
        bind_set(layout, 1, set);
        run_probe(PROBE(layout, AT_COMPUTE, {1, 5, type, 3}));
        write_descriptors(set, 5, 1, 2, late);
        EXPECT_READ(1, 2, 3);
    }
}

TEST(indexing, inline_block_updates_after_bind)
{
    REQUIRE(t.inline_block.descriptorBindingInlineUniformBlockUpdateAfterBind);
    VkDescriptorSetLayout set_layout =
        FLAGGED_LAYOUT(AFTER_BIND_LAYOUT, BINDING_FLAGS(AFTER_BIND), {0, INLINE_BLOCK, 16});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, INLINE_BLOCK, 1}));
    WRITE_INLINE(set, 0, 0, 8);
    EXPECT_READ(8);
}

TEST(indexing, unused_descriptors_change_while_pending)
{
    EXPECT(t.features12.descriptorBindingUpdateUnusedWhilePending &&
           t.features12.descriptorBindingPartiallyBound);
    VkDescriptorSetLayout set_layout =
        FLAGGED_LAYOUT(0, BINDING_FLAGS(WHILE_PENDING | PARTIAL), {0, COMBINED, 2});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    struct descriptor late = TEXTURE(2);
    WRITE(set, 0, 0, TEXTURE(1));
    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, COMBINED, 1}));
    VkSemaphore gate = make_timeline(0);
    submit_after(take_commands(), gate, 1);
    signal_value(gate, 1);
    WRITE(set, 0, 1, late);

    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, COMBINED, 2}));
    EXPECT_READ(1, 1, 2);
}

TEST(indexing, partially_bound_array_holds_gaps_and_stale_elements)
{
    VkDescriptorSetLayout set_layout =
        FLAGGED_LAYOUT(0, BINDING_FLAGS(0, PARTIAL, PARTIAL), {0, STORAGE_BUFFER, 1},
                       {1, COMBINED, 8}, {2, UNIFORM_BUFFER, 8});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    struct buffer out = WORDS(5, 0);
    struct descriptor stale_image = TEXTURE(9), stale_buffer = UBO(9);
    WRITE(set, 0, 0, storage_buffer(out));
    WRITE(set, 1, 3,
          combined(make_image(.layers = 6, .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT).view,
                   make_sampler(VK_FILTER_LINEAR)),
          stale_image, TEXTURE(1));
    WRITE(set, 2, 4, stale_buffer, UBO(2));
    submit();
    DESTROY(stale_image.image.imageView);
    DESTROY(stale_image.image.sampler);
    DESTROY(stale_buffer.buffer.buffer);

    bind_set(layout, 0, set);
    dispatch(compute_pipeline(
                 layout,
                 "layout(binding = 0) buffer Out { uvec2 words; };"
                 "layout(binding = 1) uniform usampler2D images[8];"
                 "layout(binding = 2) uniform B { uint word; } buffers[8];"
                 "void main() {"
                 "    words = uvec2(texture(images[words.x], vec2(0)).x, buffers[words.x].word);"
                 "}"),
             1);
    submit();
    EXPECT_WORDS(out.words, 1, 2);
}

/* The layer counts the upper bound against the pool. */
TEST(indexing, variable_count_takes_only_its_share_of_the_pool, .unvalidated = true)
{
    REQUIRE(t.features12.descriptorBindingVariableDescriptorCount);
    VkDescriptorSetLayout set_layout =
        FLAGGED_LAYOUT(0, BINDING_FLAGS(VARIABLE, 0), {4, COMBINED, 12}, {0, UNIFORM_BUFFER, 1});
    VkDescriptorPool pool = POOL(0, NULL, 3, {COMBINED, 5}, {UNIFORM_BUFFER, 3});
    VkDescriptorSet sets[2];
    VK_OK(vkAllocateDescriptorSets(
        t.device,
        INFO(DescriptorSetAllocateInfo,
             .pNext = INFO(DescriptorSetVariableDescriptorCountAllocateInfo,
                           .descriptorSetCount = 2, .pDescriptorCounts = (uint32_t[]){2, 3}),
             .descriptorPool = pool, .descriptorSetCount = 2,
             .pSetLayouts = (VkDescriptorSetLayout[]){set_layout, set_layout}),
        sets));
    VkDescriptorSet with_none = allocate_set(pool, set_layout);
    WRITE(sets[1], 4, 0, TEXTURE(3), TEXTURE(4), TEXTURE(5));
    WRITE(sets[0], 4, 0, TEXTURE(1), TEXTURE(2));
    WRITE(with_none, 0, 0, UBO(6));

    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    for (uint32_t i = 0; i < 2; i++) {
        bind_set(layout, 1, sets[i]);
        run_probe(PROBE(layout, AT_COMPUTE, {1, 4, COMBINED, 2 + i}));
    }
    bind_set(layout, 1, with_none);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1}));
    EXPECT_READ(1, 2, 3, 4, 5, 6);
}

static bool is_supported(VkDescriptorSetLayoutCreateFlags flags,
                         VkDescriptorBindingFlags binding_flag, VkDescriptorType type,
                         uint32_t count, uint32_t *most_variable)
{
    VkDescriptorSetVariableDescriptorCountLayoutSupport *variable =
        INFO(DescriptorSetVariableDescriptorCountLayoutSupport, .maxVariableDescriptorCount = 77);
    VkDescriptorSetLayoutSupport *support = INFO(DescriptorSetLayoutSupport, .pNext = variable);
    vkGetDescriptorSetLayoutSupport(
        t.device,
        INFO(DescriptorSetLayoutCreateInfo, .pNext = BINDING_FLAGS(binding_flag), .flags = flags,
             .bindingCount = 1,
             .pBindings = &(VkDescriptorSetLayoutBinding){0, type, count, COMPUTE}),
        support);
    *most_variable = variable->maxVariableDescriptorCount;
    return support->supported;
}

TEST(indexing, layout_support_tells_the_truth, .vkongl_only = true, .unvalidated = true)
{
    VkPhysicalDeviceInlineUniformBlockProperties *inline_limits =
        get_properties(INFO(PhysicalDeviceInlineUniformBlockProperties));
    VkPhysicalDevicePushDescriptorProperties *push_limits =
        get_properties(INFO(PhysicalDevicePushDescriptorProperties));
    uint32_t most, per_set = t.properties11.maxPerSetDescriptors;
    EXPECT(is_supported(0, 0, SAMPLED_IMAGE, per_set, &most));
    EXPECT_EQ(most, 0);
    allocate_set(POOL(0, NULL, 1, {SAMPLED_IMAGE, per_set}),
                 SET_LAYOUT(0, {0, SAMPLED_IMAGE, per_set}));
    EXPECT(!is_supported(0, 0, SAMPLED_IMAGE, UINT32_MAX, &most));
    EXPECT(is_supported(0, 0, INLINE_BLOCK, inline_limits->maxInlineUniformBlockSize, &most));
    EXPECT(!is_supported(0, 0, INLINE_BLOCK, inline_limits->maxInlineUniformBlockSize + 4, &most));
    EXPECT(is_supported(PUSH_LAYOUT, 0, SAMPLER, push_limits->maxPushDescriptors, &most));
    EXPECT(!is_supported(PUSH_LAYOUT, 0, SAMPLER, push_limits->maxPushDescriptors + 1, &most));
    if (t.features12.descriptorBindingVariableDescriptorCount) {
        EXPECT(is_supported(0, VARIABLE, SAMPLED_IMAGE, 1, &most));
        uint32_t largest = most;
        EXPECT(is_supported(0, VARIABLE, SAMPLED_IMAGE, largest, &most));
        EXPECT(!is_supported(0, VARIABLE, SAMPLED_IMAGE, largest + 1, &most));
    }
}

/* Update templates for sets, and inline uniform blocks. */
#include "descriptor/probe.h"

static void update_and_bind(VkDescriptorSet set, VkPipelineLayout layout,
                            VkDescriptorUpdateTemplate template, const void *data)
{
    vkUpdateDescriptorSetWithTemplate(t.device, set, template, data);
    bind_set(layout, 1, set);
}

TEST(template, updates_every_type)
{
    for (VkDescriptorType type = SAMPLER; type <= STORAGE_BUFFER; type++) {
        VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {5, type, 3});
        VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
        update_and_bind(make_set(set_layout), layout,
                        SET_TEMPLATE(set_layout, {5, 0, 3, type, AT(0)}),
                        DATA(yields(type, 1), yields(type, 2), yields(type, 3)));
        run_probe(PROBE(layout, AT_COMPUTE, {1, 5, type, 3}));
        EXPECT_READ(1, 2, 3);
    }
}

TEST(template, takes_any_offset_and_stride)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, UNIFORM_BUFFER, 3}, {1, UNIFORM_TEXELS, 3});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe probe =
        PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 3}, {1, 1, UNIFORM_TEXELS, 3});
    const size_t buffer_strides[] = {24, 40, 1000, 27}, view_strides[] = {8, 24, 1000, 11};
    for (uint32_t round = 0; round < 4; round++) {
        size_t view_offset = round, buffer_offset = 4000 + 8 * round + round / 3;
        uint8_t *data = memset(scratch(8000), 0xff, 8000);
        for (uint32_t i = 0; i < 3; i++) {
            struct descriptor buffer = UBO(10 * round + i),
                              view = yields(UNIFORM_TEXELS, 100 * round + i);
            memcpy(data + buffer_offset + i * buffer_strides[round], &buffer.buffer,
                   sizeof(buffer.buffer));
            memcpy(data + view_offset + i * view_strides[round], &view.texels,
                   sizeof(VkBufferView));
        }
        update_and_bind(
            make_set(set_layout), layout,
            SET_TEMPLATE(set_layout,
                         {0, 0, 3, UNIFORM_BUFFER, buffer_offset, buffer_strides[round]},
                         {1, 0, 3, UNIFORM_TEXELS, view_offset, view_strides[round]}),
            data);
        run_probe(probe);
        EXPECT_READ(10 * round, 10 * round + 1, 10 * round + 2, 100 * round, 100 * round + 1,
                    100 * round + 2);
    }
}

TEST(template, stride_zero_repeats_one_descriptor)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, COMBINED, 3});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct descriptor texture = TEXTURE(4);
    update_and_bind(make_set(set_layout), layout,
                    SET_TEMPLATE(set_layout, {0, 0, 3, COMBINED, 0, 0}), &texture.image);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, COMBINED, 3}));
    EXPECT_READ(4, 4, 4);
}

TEST(template, entries_come_in_any_order_and_the_last_wins)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 4}, {3, COMBINED, 1});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    WRITE(set, 0, 0, UBO(9));
    update_and_bind(set, layout,
                    SET_TEMPLATE(set_layout, {3, 0, 1, COMBINED, AT(3)},
                                 {0, 2, 2, UNIFORM_BUFFER, AT(0)},
                                 {0, 1, 2, UNIFORM_BUFFER, AT(1)}),
                    DATA(UBO(1), UBO(2), UBO(3), TEXTURE(4)));
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 4}, {1, 3, COMBINED, 1}));
    EXPECT_READ(9, 2, 3, 2, 4);
}

/* Neither lavapipe nor the layer follows a template over several empty bindings. */
TEST(template, rolls_over_and_skips_empty_bindings, .vkongl_only = true, .unvalidated = true)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, COMBINED, 2}, {1, STORAGE_BUFFER, 0}, {2, COMBINED, 1}, {5, COMBINED, 3});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    WRITE(set, 0, 0, TEXTURE(8));
    WRITE(set, 5, 2, TEXTURE(9));
    update_and_bind(set, layout, SET_TEMPLATE(set_layout, {0, 1, 4, COMBINED, AT(0)}),
                    DATA(TEXTURE(1), TEXTURE(2), TEXTURE(3), TEXTURE(4)));
    run_probe(
        PROBE(layout, AT_COMPUTE, {1, 0, COMBINED, 2}, {1, 2, COMBINED, 1}, {1, 5, COMBINED, 3}));
    EXPECT_READ(8, 1, 2, 3, 4, 9);
}

TEST(template, ignores_the_fields_that_a_type_does_not_use)
{
    VkSampler immutable = make_sampler(VK_FILTER_NEAREST);
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, SAMPLER, 1}, {1, SAMPLED_IMAGE, 1}, {2, COMBINED, 1, 0, &immutable});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct descriptor data[] = {yields(SAMPLER, 1), yields(SAMPLED_IMAGE, 2), TEXTURE(3)};
    data[0].image.imageView = (VkImageView)0xdeadbeef0;
    data[1].image.sampler = data[2].image.sampler = (VkSampler)0xdeadbeef0;
    update_and_bind(make_set(set_layout), layout,
                    SET_TEMPLATE(set_layout, {0, 0, 1, SAMPLER, AT(0)},
                                 {1, 0, 1, SAMPLED_IMAGE, AT(1)}, {2, 0, 1, COMBINED, AT(2)}),
                    data);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, SAMPLER, 1}, {1, 1, SAMPLED_IMAGE, 1},
                    {1, 2, COMBINED, 1}));
    EXPECT_READ(1, 2, 3);
}

TEST(inline_block, writes_and_copies_count_bytes)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, INLINE_BLOCK, 32}, {1, UNIFORM_BUFFER, 1}, {2, INLINE_BLOCK, 16});
    VkDescriptorSet set = make_set(set_layout);
    WRITE_INLINE(set, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8);
    WRITE(set, 1, 0, UBO(50));
    WRITE_INLINE(set, 0, 20, 60);
    WRITE_INLINE(set, 2, 0, 9, 9, 9, 9);
    copy_descriptors(set, 0, 16, set, 2, 4, 8);
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    bind_set(layout, 1, set);
    run_probe(PROBE(layout, AT_GRAPHICS, {1, 0, INLINE_BLOCK, 8}, {1, 1, UNIFORM_BUFFER, 1},
                    {1, 2, INLINE_BLOCK, 4, VERTEX}));
    EXPECT_READ(1, 2, 3, 4, 5, 60, 7, 8, 50, 9, 5, 60, 9);
}

TEST(inline_block, template_counts_bytes_and_ignores_the_stride)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, INLINE_BLOCK, 32});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    WRITE_INLINE(set, 0, 0, 9, 9, 9, 9, 9, 9, 9, 9);
    update_and_bind(
        set, layout,
        SET_TEMPLATE(set_layout, {0, 4, 12, INLINE_BLOCK, 8, 4096}, {0, 24, 8, INLINE_BLOCK, 0, 0}),
        (uint32_t[]){1, 2, 3, 4, 5});
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, INLINE_BLOCK, 8}));
    EXPECT_READ(9, 3, 4, 5, 9, 9, 1, 2);
}

/* Lavapipe lets the bytes run on into its own padding. */
TEST(inline_block, rolls_over_by_bytes, .vkongl_only = true, .unvalidated = true)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, INLINE_BLOCK, 20}, {1, INLINE_BLOCK, 16});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    WRITE_INLINE(set, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9);
    update_and_bind(set, layout, SET_TEMPLATE(set_layout, {0, 12, 16, INLINE_BLOCK}),
                    (uint32_t[]){40, 50, 60, 70});
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, INLINE_BLOCK, 4}, {1, 1, INLINE_BLOCK, 4}));
    EXPECT_READ(1, 2, 3, 40, 60, 70, 8, 9);
}

TEST(inline_block, follows_the_bound_set)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, INLINE_BLOCK, 16});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe probe = PROBE(layout, AT_COMPUTE, {1, 0, INLINE_BLOCK, 1});
    VkDescriptorSet sets[] = {make_set(set_layout), make_set(set_layout)};
    WRITE_INLINE(sets[0], 0, 0, 1);
    WRITE_INLINE(sets[1], 0, 0, 2);
    for (uint32_t i = 0; i < 3; i++) {
        bind_set(layout, 1, sets[i % 2]);
        run_probe(probe);
    }
    EXPECT_READ(1, 2, 1);
}

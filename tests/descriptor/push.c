/* Push descriptors, by writes and by templates. */
#include "descriptor/probe.h"

/* Set 1 is pushed: two uniform buffers at binding 0, and a texture at binding 1. */
struct scene {
    VkPipelineLayout layout;
    struct probe probe;
    VkDescriptorUpdateTemplate template;
};

static VkPipelineLayout make_layout(void)
{
    return PROBE_LAYOUT(SET_LAYOUT(PUSH_LAYOUT, {0, UNIFORM_BUFFER, 2}, {1, COMBINED, 1}));
}

static struct scene make_scene(VkPipelineBindPoint bind_point)
{
    VkPipelineLayout layout = make_layout();
    return (struct scene){layout,
                          PROBE(layout, bind_point, {1, 0, UNIFORM_BUFFER, 2}, {1, 1, COMBINED, 1}),
                          PUSH_TEMPLATE(layout, bind_point, 1, {1, 0, 1, COMBINED, AT(2)},
                                        {0, 0, 2, UNIFORM_BUFFER, AT(0)})};
}

static void push_all(struct scene scene, const struct descriptor *data)
{
    push_template(scene.template, scene.layout, 1, data);
}

TEST(push, every_type_through_every_command)
{
    for (VkDescriptorType type = SAMPLER; type <= STORAGE_BUFFER; type++) {
        VkPipelineLayout layout = PROBE_LAYOUT(SET_LAYOUT(PUSH_LAYOUT, {5, type, 3}));
        struct probe probe = PROBE(layout, AT_COMPUTE, {1, 5, type, 3});
        VkDescriptorUpdateTemplate template =
            PUSH_TEMPLATE(layout, AT_COMPUTE, 1, {5, 0, 3, type, AT(0)});
        struct descriptor data[6];
        for (uint32_t i = 0; i < 6; i++)
            data[i] = yields(type, i + 1);
        VkWriteDescriptorSet write = describe_write(VK_NULL_HANDLE, 5, 0, 3, &data[3]);

        push_template(template, layout, 1, &data[0]);
        run_probe(probe);
        vkCmdPushDescriptorSetWithTemplateKHR(t.cmd, template, layout, 1, &data[1]);
        run_probe(probe);
        push_write(layout, COMPUTE, 1, describe_write(VK_NULL_HANDLE, 5, 0, 3, &data[2]));
        run_probe(probe);
        vkCmdPushDescriptorSetKHR(t.cmd, AT_COMPUTE, layout, 1, 1, &write);
        run_probe(probe);
        EXPECT_READ(1, 2, 3, 2, 3, 4, 3, 4, 5, 4, 5, 6);
    }
}

TEST(push, is_incremental)
{
    struct scene scene = make_scene(AT_COMPUTE);
    VkDescriptorUpdateTemplate second_only =
        PUSH_TEMPLATE(scene.layout, AT_COMPUTE, 1, {0, 1, 1, UNIFORM_BUFFER, AT(0)});
    push_all(scene, DATA(UBO(1), UBO(2), TEXTURE(3)));
    run_probe(scene.probe);
    push_template(second_only, scene.layout, 1, DATA(UBO(4)));
    run_probe(scene.probe);
    PUSH(scene.layout, COMPUTE, 1, 1, 0, TEXTURE(5));
    PUSH(make_layout(), COMPUTE, 1, 0, 0, UBO(6));
    run_probe(scene.probe);
    EXPECT_READ(1, 2, 3, 1, 4, 3, 6, 4, 5);
}

TEST(push, takes_several_writes_and_ignores_their_set)
{
    struct scene scene = make_scene(AT_COMPUTE);
    VkDescriptorSet garbage = (VkDescriptorSet)0xdeadbeef0;
    VkWriteDescriptorSet writes[] = {describe_write(garbage, 1, 0, 1, DATA(TEXTURE(3))),
                                     describe_write(garbage, 0, 0, 2, DATA(UBO(1), UBO(9))),
                                     describe_write(garbage, 0, 1, 1, DATA(UBO(2)))};
    vkCmdPushDescriptorSet2KHR(t.cmd, INFO(PushDescriptorSetInfo, .stageFlags = COMPUTE,
                                           .layout = scene.layout, .set = 1,
                                           .descriptorWriteCount = 3, .pDescriptorWrites = writes));
    run_probe(scene.probe);
    EXPECT_READ(1, 2, 3);
}

TEST(push, takes_its_data_when_recorded)
{
    struct scene scene = make_scene(AT_COMPUTE);
    struct descriptor data[] = {UBO(1), UBO(2), TEXTURE(3)};
    VkPipelineLayout passing = make_layout();
    push_template(scene.template, passing, 1, data);
    memset(data, 0xff, sizeof(data));
    run_probe(scene.probe);
    VkCommandBuffer cmd = take_commands();
    DESTROY(scene.template);
    DESTROY(passing);
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
    EXPECT_READ(1, 2, 3);
}

TEST(push, inside_and_outside_a_render_pass)
{
    struct scene scene = make_scene(AT_GRAPHICS), compute = make_scene(AT_COMPUTE);
    struct descriptor inside[] = {UBO(4), UBO(5), TEXTURE(6)},
                      later[] = {UBO(7), UBO(8), TEXTURE(9)};
    push_all(scene, DATA(UBO(1), UBO(2), TEXTURE(3)));
    begin_rendering(NULL, NULL);
    record_probe(scene.probe);
    push_all(scene, inside);
    push_all(compute, later);
    record_probe(scene.probe);
    end_rendering();
    run_probe(compute.probe);
    run_probe(scene.probe);
    EXPECT_READ(1, 2, 3, 4, 5, 6, 7, 8, 9, 4, 5, 6);
}

static VkCommandBuffer record_secondary(struct scene scene, const struct descriptor *data)
{
    bool graphics = scene.probe.bind_point == AT_GRAPHICS;
    VkCommandBuffer primary = t.cmd;
    VkCommandBufferInheritanceRenderingInfo *rendering =
        INFO(CommandBufferInheritanceRenderingInfo, .rasterizationSamples = 1);
    VkCommandBuffer secondary =
        begin_commands(INFO(CommandBufferInheritanceInfo, .pNext = rendering),
                       graphics ? VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT : 0);
    t.cmd = secondary;
    set_viewport(4, 4);
    push_all(scene, data);
    record_probe(scene.probe);
    VK_OK(vkEndCommandBuffer(secondary));
    t.cmd = primary;
    return secondary;
}

TEST(push, in_secondary_command_buffers)
{
    struct scene compute = make_scene(AT_COMPUTE), graphics = make_scene(AT_GRAPHICS);
    struct descriptor a[] = {UBO(1), UBO(2), TEXTURE(3)}, b[] = {UBO(4), UBO(5), TEXTURE(6)};
    push_all(compute, b);
    run_probe(compute.probe);
    VkCommandBuffer secondaries[] = {record_secondary(compute, a), record_secondary(graphics, b),
                                     record_secondary(graphics, a)};
    vkCmdExecuteCommands(t.cmd, 1, secondaries);
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                .flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT));
    vkCmdExecuteCommands(t.cmd, 2, secondaries + 1);
    end_rendering();
    push_all(compute, b);
    run_probe(compute.probe);
    EXPECT_READ(4, 5, 6, 1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6);
}

TEST(push, stage_flags_select_whole_bind_points)
{
    VkPipelineLayout layout = PROBE_LAYOUT(SET_LAYOUT(PUSH_LAYOUT, {0, UNIFORM_BUFFER, 1}));
    struct probe graphics =
        PROBE(layout, AT_GRAPHICS, {1, 0, UNIFORM_BUFFER, 1, VERTEX}, {1, 0, UNIFORM_BUFFER, 1});
    struct probe compute = PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1});
    const VkShaderStageFlags stages[] = {FRAGMENT | COMPUTE, VERTEX, COMPUTE, ALL_STAGES};
    for (uint32_t i = 0; i < ARRAY_SIZE(stages); i++) {
        PUSH(layout, stages[i], 1, 0, 0, UBO(i + 1));
        run_probe(graphics);
        run_probe(compute);
    }
    EXPECT_READ(1, 1, 1, 2, 2, 1, 2, 2, 3, 4, 4, 4);
}

TEST(push, template_suits_a_compatible_layout)
{
    struct scene scene = make_scene(AT_COMPUTE);
    VkDescriptorSetLayout pushed =
        SET_LAYOUT(PUSH_LAYOUT, {0, UNIFORM_BUFFER, 2}, {1, COMBINED, 1});
    VkPipelineLayout original = PROBE_LAYOUT(pushed);
    VkDescriptorUpdateTemplate template = PUSH_TEMPLATE(
        original, AT_COMPUTE, 1, {0, 0, 2, UNIFORM_BUFFER, AT(0)}, {1, 0, 1, COMBINED, AT(2)});
    DESTROY(pushed);
    push_template(template, scene.layout, 1, DATA(UBO(1), UBO(2), TEXTURE(3)));
    run_probe(scene.probe);
    EXPECT_READ(1, 2, 3);
}

TEST(push, rolls_over_and_skips_empty_bindings)
{
    VkPipelineLayout layout = PROBE_LAYOUT(SET_LAYOUT(
        PUSH_LAYOUT, {0, UNIFORM_BUFFER, 2}, {1, UNIFORM_BUFFER, 0}, {2, UNIFORM_BUFFER, 2}));
    struct probe probe =
        PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 2}, {1, 2, UNIFORM_BUFFER, 2});
    PUSH(layout, COMPUTE, 1, 0, 0, UBO(1), UBO(2), UBO(3), UBO(4));
    run_probe(probe);
    push_template(PUSH_TEMPLATE(layout, AT_COMPUTE, 1, {0, 1, 2, UNIFORM_BUFFER, AT(0)}), layout, 1,
                  DATA(UBO(5), UBO(6)));
    run_probe(probe);
    EXPECT_READ(1, 2, 3, 4, 1, 5, 6, 4);
}

TEST(push, goes_to_its_set_number_and_alternates_with_sets)
{
    VkDescriptorSetLayout plain = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1});
    VkPipelineLayout pushing =
        PROBE_LAYOUT(plain, SET_LAYOUT(PUSH_LAYOUT, {0, UNIFORM_BUFFER, 1}), plain);
    VkPipelineLayout binding = PROBE_LAYOUT(plain, plain);
    VkDescriptorSet first = make_set(plain), second = make_set(plain);
    WRITE(first, 0, 0, UBO(1));
    WRITE(second, 0, 0, UBO(2));
    struct probe probe = PROBE(pushing, AT_COMPUTE, {1, 0, UNIFORM_BUFFER, 1},
                               {2, 0, UNIFORM_BUFFER, 1}, {3, 0, UNIFORM_BUFFER, 1});

    bind_set(pushing, 1, first);
    for (uint32_t word = 7; word <= 8; word++) {
        if (word == 7)
            PUSH(pushing, COMPUTE, 2, 0, 0, UBO(word));
        else
            push_template(PUSH_TEMPLATE(pushing, AT_COMPUTE, 2, {0, 0, 1, UNIFORM_BUFFER, AT(0)}),
                          pushing, 2, DATA(UBO(word)));
        bind_set(pushing, 3, second);
        run_probe(probe);
        bind_set(binding, 2, second);
        run_probe(PROBE(binding, AT_COMPUTE, {2, 0, UNIFORM_BUFFER, 1}));
    }
    EXPECT_READ(1, 7, 2, 2, 1, 8, 2, 2);
}

TEST(push, uses_immutable_samplers)
{
    VkSampler samplers[] = {yields(SAMPLER, 6).image.sampler};
    VkPipelineLayout layout = PROBE_LAYOUT(
        SET_LAYOUT(PUSH_LAYOUT, {0, SAMPLER, 1, 0, samplers}, {1, COMBINED, 1, 0, samplers}));
    struct descriptor texture = combined(word_image(4).view, (VkSampler)0xdeadbeef0);
    push_template(PUSH_TEMPLATE(layout, AT_COMPUTE, 1, {1, 0, 1, COMBINED, AT(0)}), layout, 1,
                  &texture);
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, SAMPLER, 1}, {1, 1, COMBINED, 1}));
    EXPECT_READ(6, 4);
}

TEST(push, holds_32_descriptors)
{
    VkPhysicalDevicePushDescriptorProperties *limits =
        get_properties(INFO(PhysicalDevicePushDescriptorProperties));
    EXPECT(limits->maxPushDescriptors >= 32);
    const struct read reads[] = {{1, 0, UNIFORM_BUFFER, 12},
                                 {1, 1, COMBINED, 13},
                                 {1, 2, STORAGE_BUFFER, 3},
                                 {1, 3, STORAGE_IMAGE, 4}};
    VkDescriptorSetLayoutBinding bindings[4];
    VkDescriptorUpdateTemplateEntry entries[4];
    struct descriptor data[32];
    uint32_t words[32];
    for (uint32_t binding = 0, i = 0; binding < 4; binding++) {
        struct read read = reads[binding];
        bindings[binding] = (VkDescriptorSetLayoutBinding){binding, read.type, read.count, COMPUTE};
        entries[binding] =
            (VkDescriptorUpdateTemplateEntry){binding, 0, read.count, read.type, AT(i)};
        for (uint32_t end = i + read.count; i < end; i++) {
            words[i] = 100 + i;
            data[i] = yields(read.type, words[i]);
        }
    }
    VkPipelineLayout layout = PROBE_LAYOUT(make_set_layout(PUSH_LAYOUT, NULL, 4, bindings));
    push_template(make_push_template(layout, AT_COMPUTE, 1, 4, entries), layout, 1, data);
    run_probe(make_probe(layout, AT_COMPUTE, 4, reads));
    expect_read_at(HERE, 32, words);
}

TEST(push, allocates_nothing_once_the_pool_is_warm, .vkongl_only = true, .unvalidated = true)
{
    enum {
        DRAWS = 1000
    };
    struct scene scene = make_scene(AT_GRAPHICS);
    struct descriptor data[] = {UBO(1), UBO(2), TEXTURE(3), UBO(4), UBO(5), TEXTURE(6)};
    uint32_t *expected = scratch(sizeof(uint32_t[DRAWS][3]));
    for (uint32_t i = 0; i < 3 * DRAWS; i++)
        expected[i] = i % 6 + 1;
    submit();

    struct allocator *allocator = make_allocator();
    VkCommandPool pool;
    VK_OK(vkCreateCommandPool(
        t.device,
        INFO(CommandPoolCreateInfo, .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT),
        &allocator->callbacks, &pool));
    t.command_pool = pool;
    t.cmd = begin_commands(NULL, 0);
    long calls[3];
    for (int frame = 0; frame < 3; frame++) {
        begin_rendering(NULL, NULL);
        for (size_t i = 0; i < DRAWS; i++) {
            push_all(scene, &data[i % 2 * 3]);
            record_probe(scene.probe);
        }
        end_rendering();
        expect_read_at(HERE, 3 * DRAWS, expected);
        calls[frame] = allocator->calls;
    }
    EXPECT(calls[0] > 1);
    EXPECT_EQ(calls[2], calls[0]);
    vkDestroyCommandPool(t.device, pool, &allocator->callbacks);
    EXPECT_EQ(allocator->live_blocks, 0);
}

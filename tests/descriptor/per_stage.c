/* VK_NV_per_stage_descriptor_set, as docs/descriptors.md reads it. The layer reads it otherwise. */
#include "descriptor/probe.h"

#define PER_STAGE VK_DESCRIPTOR_SET_LAYOUT_CREATE_PER_STAGE_BIT_NV
#define OURS .vkongl_only = true, .unvalidated = true

static void bind_for(VkShaderStageFlags stages, VkPipelineLayout layout, VkDescriptorSet set)
{
    vkCmdBindDescriptorSets2KHR(t.cmd, INFO(BindDescriptorSetsInfo, .stageFlags = stages,
                                            .layout = layout, .firstSet = 1,
                                            .descriptorSetCount = 1, .pDescriptorSets = &set));
}

static struct probe both_stages(VkPipelineLayout layout, VkDescriptorType vertex,
                                VkDescriptorType fragment)
{
    return PROBE(layout, AT_GRAPHICS, {1, 0, vertex, 1, VERTEX}, {1, 0, fragment, 1});
}

TEST(per_stage, one_number_has_a_type_for_each_stage, OURS)
{
    EXPECT(t.per_stage.perStageDescriptorSet);
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(PER_STAGE, {0, UNIFORM_BUFFER, 1, VERTEX}, {0, COMBINED, 1, FRAGMENT});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe probe = both_stages(layout, UNIFORM_BUFFER, COMBINED);
    VkDescriptorSet sets[] = {make_set(set_layout), make_set(set_layout), make_set(set_layout)};
    WRITE(sets[0], 0, 0, UBO(1));
    WRITE(sets[0], 0, 0, TEXTURE(2));
    vkUpdateDescriptorSetWithTemplate(
        t.device, sets[1],
        SET_TEMPLATE(set_layout, {0, 0, 1, COMBINED, AT(1)}, {0, 0, 1, UNIFORM_BUFFER, AT(0)}),
        DATA(UBO(3), TEXTURE(4)));
    copy_descriptors(sets[0], 0, 0, sets[2], 0, 0, 1);
    for (uint32_t i = 0; i < 3; i++) {
        bind_set(layout, 1, sets[i]);
        run_probe(probe);
    }
    EXPECT_READ(1, 2, 3, 4, 1, 2);
}

TEST(per_stage, write_reaches_every_binding_of_its_number_and_type, OURS)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(PER_STAGE, {0, UNIFORM_BUFFER, 1, VERTEX}, {0, UNIFORM_BUFFER, 1, FRAGMENT});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    WRITE(set, 0, 0, UBO(5));
    bind_set(layout, 1, set);
    run_probe(both_stages(layout, UNIFORM_BUFFER, UNIFORM_BUFFER));
    EXPECT_READ(5, 5);
}

TEST(per_stage, push_stage_flags_pick_among_equal_numbers, OURS)
{
    VkPipelineLayout layout = PROBE_LAYOUT(SET_LAYOUT(
        PER_STAGE | PUSH_LAYOUT, {0, UNIFORM_BUFFER, 1, VERTEX}, {0, UNIFORM_BUFFER, 1, FRAGMENT}));
    struct probe probe = both_stages(layout, UNIFORM_BUFFER, UNIFORM_BUFFER);
    PUSH(layout, VERTEX, 1, 0, 0, UBO(1));
    PUSH(layout, FRAGMENT, 1, 0, 0, UBO(2));
    run_probe(probe);
    PUSH(layout, VERTEX, 1, 0, 0, UBO(3));
    run_probe(probe);
    push_template(PUSH_TEMPLATE(layout, AT_GRAPHICS, 1, {0, 0, 1, UNIFORM_BUFFER, AT(0)}), layout,
                  1, DATA(UBO(4)));
    run_probe(probe);
    EXPECT_READ(1, 2, 3, 2, 4, 4);
}

TEST(per_stage, stages_take_sets_of_different_layouts, OURS)
{
    VkDescriptorSetLayout vertex_layout = SET_LAYOUT(PER_STAGE, {0, UNIFORM_BUFFER, 1, VERTEX});
    VkDescriptorSetLayout fragment_layout =
        SET_LAYOUT(PER_STAGE, {0, COMBINED, 1, FRAGMENT}, {1, SAMPLER, 2, FRAGMENT});
    VkPipelineLayout whole = PROBE_LAYOUT(
        SET_LAYOUT(PER_STAGE, {0, UNIFORM_BUFFER, 1, VERTEX}, {0, COMBINED, 1, FRAGMENT}));
    VkDescriptorSet first = make_set(vertex_layout), second = make_set(vertex_layout),
                    texture = make_set(fragment_layout);
    WRITE(first, 0, 0, UBO(1));
    WRITE(second, 0, 0, UBO(3));
    WRITE(texture, 0, 0, TEXTURE(2));
    struct probe probe = both_stages(whole, UNIFORM_BUFFER, COMBINED);

    bind_for(VERTEX, PROBE_LAYOUT(vertex_layout), first);
    bind_for(FRAGMENT, PROBE_LAYOUT(fragment_layout), texture);
    run_probe(probe);
    bind_for(VERTEX, PROBE_LAYOUT(vertex_layout), second);
    run_probe(probe);
    EXPECT_READ(1, 2, 3, 2);
}

TEST(per_stage, bind_reaches_the_stages_that_no_bind_has_named, OURS)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(PER_STAGE, {0, UNIFORM_BUFFER, 1, VERTEX | FRAGMENT});
    VkPipelineLayout layout = PROBE_LAYOUT(set_layout);
    struct probe probe = both_stages(layout, UNIFORM_BUFFER, UNIFORM_BUFFER);
    const VkShaderStageFlags stages[] = {VERTEX, VERTEX, FRAGMENT, VERTEX};
    for (uint32_t i = 0; i < ARRAY_SIZE(stages); i++) {
        VkDescriptorSet set = make_set(set_layout);
        WRITE(set, 0, 0, UBO(i + 1));
        bind_for(stages[i], layout, set);
        run_probe(probe);
    }
    EXPECT_READ(1, 1, 2, 2, 2, 3, 4, 3);
}

TEST(dynamic_layout, serves_every_maintenance6_command, OURS)
{
    EXPECT(t.per_stage.dynamicPipelineLayout);
    VkDescriptorSetLayout set_layouts[] = {
        probe_set_layout(), SET_LAYOUT(0, {0, UNIFORM_DYNAMIC, 1}),
        SET_LAYOUT(PUSH_LAYOUT, {0, UNIFORM_BUFFER, 1}, {1, COMBINED, 1})};
    const VkPipelineLayoutCreateInfo *chained =
        INFO(PipelineLayoutCreateInfo, .setLayoutCount = 3, .pSetLayouts = set_layouts,
             .pushConstantRangeCount = 1,
             .pPushConstantRanges = &(VkPushConstantRange){ALL_STAGES, 0, 128});
    VkPipelineLayout layout = create_PipelineLayout(chained);
    VkDescriptorSet set = make_set(set_layouts[1]);
    WRITE(set, 0, 0, yields(UNIFORM_DYNAMIC, 10));
    VkWriteDescriptorSet write = describe_write(VK_NULL_HANDLE, 0, 0, 1, DATA(UBO(2)));

    vkCmdBindDescriptorSets2KHR(
        t.cmd, INFO(BindDescriptorSetsInfo, .pNext = chained, .stageFlags = COMPUTE, .firstSet = 1,
                    .descriptorSetCount = 1, .pDescriptorSets = &set, .dynamicOffsetCount = 1,
                    .pDynamicOffsets = &(uint32_t){DYNAMIC_STEP_BYTES}));
    vkCmdPushDescriptorSet2KHR(t.cmd, INFO(PushDescriptorSetInfo, .pNext = chained,
                                           .stageFlags = COMPUTE, .set = 2,
                                           .descriptorWriteCount = 1, .pDescriptorWrites = &write));
    vkCmdPushDescriptorSetWithTemplate2KHR(
        t.cmd, INFO(PushDescriptorSetWithTemplateInfo, .pNext = chained, .set = 2,
                    .pData = DATA(TEXTURE(3)),
                    .descriptorUpdateTemplate =
                        PUSH_TEMPLATE(layout, AT_COMPUTE, 2, {1, 0, 1, COMBINED, AT(0)})));
    run_probe(PROBE(layout, AT_COMPUTE, {1, 0, UNIFORM_DYNAMIC, 1}, {2, 0, UNIFORM_BUFFER, 1},
                    {2, 1, COMBINED, 1}));
    vkCmdPushConstants2KHR(t.cmd,
                           INFO(PushConstantsInfo, .pNext = chained, .stageFlags = ALL_STAGES,
                                .offset = 4, .size = 4, .pValues = &(uint32_t){BLUE}));
    struct image target =
        render(3, .layout = layout,
               .fragment = "layout(push_constant) uniform Push { layout(offset = 4) uint rgba; };"
                           "layout(location = 0) out vec4 color;"
                           "void main() { color = unpackUnorm4x8(rgba).wzyx; }");
    EXPECT_READ(11, 2, 3);
    EXPECT_FILLED(target, BLUE);
}

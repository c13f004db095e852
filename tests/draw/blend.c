/* Blending, logic operations and write masks. */
#include "draw/cells.h"

#define FACTOR(name) VK_BLEND_FACTOR_##name
#define BLEND(attachment, ...)                                                                     \
    INFO(PipelineColorBlendStateCreateInfo, .attachmentCount = 1, .pAttachments = &(attachment),   \
         __VA_ARGS__)

static const uint32_t source = 0x20406080, destination = 0xc0a01030;
static const float constant[] = {.25f, .5f, .75f, .125f};

static VkPipelineColorBlendAttachmentState blending(VkBlendFactor from, VkBlendFactor onto,
                                                    VkBlendOp op)
{
    return (VkPipelineColorBlendAttachmentState){VK_TRUE, from, onto, op, from, onto, op, 0xf};
}

static uint32_t blend_once(const VkPipelineColorBlendStateCreateInfo *state, VkFormat format)
{
    struct image target = make_image(format);
    begin_rendering(&target, NULL);
    use_quads(.color_format = format);
    column(0, 0, destination);
    use_quads(.color_format = format, .blend = state,
              .dynamic = {VK_DYNAMIC_STATE_BLEND_CONSTANTS});
    vkCmdSetBlendConstants(t.cmd, constant);
    column(0, 0, source);
    end_rendering();
    return pixel_at(read_image(target), 0, 0);
}

static float factor_value(VkBlendFactor factor, int channel)
{
    const VkClearColorValue from = clear_color(source), onto = clear_color(destination);
    if (factor == FACTOR(SRC_ALPHA_SATURATE))
        return channel == 3 ? 1 : MIN(from.float32[3], 1 - onto.float32[3]);
    /* The factors come in pairs: a value, then one minus it. */
    const float values[] = {0,
                            from.float32[channel],
                            onto.float32[channel],
                            from.float32[3],
                            onto.float32[3],
                            constant[channel],
                            constant[3]};
    return factor % 2 ? 1 - values[factor / 2] : values[factor / 2];
}

static void expect_blend(VkBlendFactor from_factor, VkBlendFactor onto_factor, VkBlendOp op,
                         VkFormat format)
{
    VkPipelineColorBlendAttachmentState attachment = blending(from_factor, onto_factor, op);
    uint32_t actual = blend_once(BLEND(attachment), format);
    for (int channel = 0; channel < 4; channel++) {
        float from = clear_color(source).float32[channel],
              onto = clear_color(destination).float32[channel];
        float a = from * factor_value(from_factor, channel),
              b = onto * factor_value(onto_factor, channel);
        const float results[] = {a + b, a - b, b - a, MIN(from, onto), MAX(from, onto)};
        int byte = format == VK_FORMAT_B8G8R8A8_UNORM && channel < 3 ? 2 - channel : channel;
        expect_near_at(HERE,
                       text("channel %d under factors %d, %d and operation %d", channel,
                            from_factor, onto_factor, op),
                       actual >> (24 - 8 * byte) & 0xff, 255 * MAX(MIN(results[op], 1), 0), 2);
    }
}

TEST(blend, every_factor_and_operation)
{
    for (VkBlendFactor factor = 0; factor <= FACTOR(SRC_ALPHA_SATURATE); factor++)
        expect_blend(factor, (factor + 5) % FACTOR(SRC_ALPHA_SATURATE), VK_BLEND_OP_ADD,
                     VK_FORMAT_R8G8B8A8_UNORM);
    for (VkBlendOp op = VK_BLEND_OP_SUBTRACT; op <= VK_BLEND_OP_MAX; op++)
        expect_blend(FACTOR(ONE), FACTOR(SRC_ALPHA), op, VK_FORMAT_R8G8B8A8_UNORM);
}

TEST(blend, constants_and_masks_follow_bgra_channels)
{
    expect_blend(FACTOR(CONSTANT_COLOR), FACTOR(ONE_MINUS_CONSTANT_COLOR), VK_BLEND_OP_ADD,
                 VK_FORMAT_B8G8R8A8_UNORM);
    VkPipelineColorBlendAttachmentState masked = {.colorWriteMask = VK_COLOR_COMPONENT_R_BIT |
                                                                    VK_COLOR_COMPONENT_A_BIT};
    EXPECT_EQ(blend_once(BLEND(masked), VK_FORMAT_R8G8B8A8_UNORM), 0x20a01080);
    EXPECT_EQ(blend_once(BLEND(masked), VK_FORMAT_B8G8R8A8_UNORM), 0x10a02080);
}

TEST(blend, constants_follow_the_attachment_that_is_written)
{
    const VkFormat formats[] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM};
    const struct image targets[] = {make_image(.format = formats[0], .width = 4, .height = 4),
                                    make_image(.format = formats[1], .width = 4, .height = 4)};
    VkRenderingAttachmentInfo attachments[2];
    VkPipelineColorBlendAttachmentState blends[2];
    for (size_t i = 0; i < 2; i++) {
        attachments[i] =
            *INFO(RenderingAttachmentInfo, .imageView = targets[i].view,
                  .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR);
        blends[i] = blending(FACTOR(CONSTANT_COLOR), FACTOR(ZERO), VK_BLEND_OP_ADD);
    }
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                .colorAttachmentCount = 2, .pColorAttachments = attachments));
    set_viewport(4, 4);
    use_graphics(.color_count = 2, .color_formats = formats,
                 .fragment = "layout(location = 0) out vec4 color;"
                             "void main() { color = vec4(1); }",
                 .blend = INFO(PipelineColorBlendStateCreateInfo, .attachmentCount = 2,
                               .pAttachments = blends, .blendConstants = {1, 0, 0, 1}));
    draw(3);
    end_rendering();
    EXPECT_FILLED(targets[0], RED);
}

TEST(blend, srgb_targets_blend_in_linear_light)
{
    VkPipelineColorBlendAttachmentState attachment =
        blending(FACTOR(ONE), FACTOR(ONE), VK_BLEND_OP_ADD);
    uint32_t color = blend_once(BLEND(attachment), VK_FORMAT_R8G8B8A8_SRGB);
    EXPECT_NEAR(color >> 24, 241, 2);       /* 0xe0 in linear light */
    EXPECT_NEAR(color >> 8 & 0xff, 177, 2); /* 0x70 */
    EXPECT_NEAR(color & 0xff, 0xb0, 1);
}

TEST(blend, every_logic_operation)
{
    REQUIRE(t.features.logicOp);
    VkPipelineColorBlendAttachmentState attachment =
        blending(FACTOR(ZERO), FACTOR(ZERO), VK_BLEND_OP_ADD);
    for (VkLogicOp op = VK_LOGIC_OP_CLEAR; op <= VK_LOGIC_OP_SET; op++) {
        /* An operation's number is its truth table. */
        uint32_t expected =
            (op & 1 ? source & destination : 0) | (op & 2 ? source & ~destination : 0) |
            (op & 4 ? ~source & destination : 0) | (op & 8 ? ~source & ~destination : 0);
        EXPECT_EQ(blend_once(BLEND(attachment, .logicOpEnable = VK_TRUE, .logicOp = op),
                             VK_FORMAT_R8G8B8A8_UNORM),
                  expected);
    }
}

TEST(blend, dynamic_logic_operation)
{
    REQUIRE(t.features.logicOp && t.dynamic_state2.extendedDynamicState2LogicOp);
    VkPipelineColorBlendAttachmentState attachment = {.colorWriteMask = 0xf};
    vkCmdSetLogicOpEXT(t.cmd, VK_LOGIC_OP_COPY_INVERTED);
    struct image target = render(3, .blend = BLEND(attachment, .logicOpEnable = VK_TRUE),
                                 .dynamic = {VK_DYNAMIC_STATE_LOGIC_OP_EXT});
    EXPECT_FILLED(target, ~GREEN);
}

TEST(blend, dual_source)
{
    REQUIRE(t.features.dualSrcBlend);
    VkPipelineColorBlendAttachmentState attachment =
        blending(FACTOR(SRC1_COLOR), FACTOR(ZERO), VK_BLEND_OP_ADD);
    const VkFormat formats[] = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_B8G8R8A8_UNORM};
    for (size_t i = 0; i < 2; i++) {
        struct image target = render(
            3, .color_format = formats[i], .blend = BLEND(attachment),
            .fragment = "layout(location = 0, index = 0) out vec4 color;"
                        "layout(location = 0, index = 1) out vec4 weight;"
                        "void main() { color = vec4(1, 1, .5, 1); weight = vec4(.25, 0, 1, 1); }");
        EXPECT_FILLED(target, i ? 0x800040ff : 0x400080ff);
    }
}

TEST(blend, each_attachment_has_its_own_state)
{
    REQUIRE(t.features.independentBlend);
    struct image targets[] = {make_image(.width = 4), make_image(.width = 4),
                              make_image(.width = 4)};
    VkRenderingAttachmentInfo attachments[3];
    for (size_t i = 0; i < 3; i++)
        attachments[i] =
            *INFO(RenderingAttachmentInfo, .imageView = targets[i].view,
                  .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                  .clearValue = {clear_color(RED)});
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                .colorAttachmentCount = 3, .pColorAttachments = attachments));
    set_viewport(4, 4);
    const VkPipelineColorBlendAttachmentState states[] = {
        {.colorWriteMask = 0xf},
        blending(FACTOR(ONE), FACTOR(ONE), VK_BLEND_OP_ADD),
        {.colorWriteMask = VK_COLOR_COMPONENT_B_BIT}};
    use_graphics(.fragment =
                     "layout(location = 0) out vec4 colors[3];"
                     "void main() { colors[0] = colors[1] = colors[2] = vec4(0, 1, 1, 1); }",
                 .color_count = 3,
                 .blend = INFO(PipelineColorBlendStateCreateInfo, .attachmentCount = 3,
                               .pAttachments = states));
    draw(3);
    end_rendering();
    EXPECT_FILLED(targets[0], GREEN | BLUE);
    EXPECT_FILLED(targets[1], WHITE);
    EXPECT_FILLED(targets[2], RED | BLUE);
}

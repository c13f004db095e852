/* Depth and stencil tests, as pipeline state and as dynamic state. */
#include "draw/cells.h"

#define D32 VK_FORMAT_D32_SFLOAT
#define WRITE_DEPTH                                                                                \
    DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthWriteEnable = VK_TRUE,                         \
                  .depthCompareOp = VK_COMPARE_OP_ALWAYS)

struct targets {
    struct image color, depth;
};

static struct targets begin_with(VkFormat depth_format)
{
    struct targets targets = {make_image(.width = 4), make_image(depth_format)};
    begin_rendering(&targets.color, &targets.depth);
    return targets;
}

static void expect_depths(struct targets targets, const float *row)
{
    end_rendering();
    struct pixels depths = read_image(targets.depth);
    for (int x = 0; x < 4; x++)
        expect_near_at(HERE, text("the depth of column %d", x), depths.floats[4 + x], row[x], 1e-5);
}

TEST(depth, every_comparison)
{
    for (VkCompareOp op = VK_COMPARE_OP_NEVER; op <= VK_COMPARE_OP_ALWAYS; op++) {
        struct targets targets = begin_with(VK_FORMAT_D16_UNORM);
        use_quads(.depth_format = VK_FORMAT_D16_UNORM, .depth_stencil = WRITE_DEPTH);
        quad(0, 0, 4, 4, .5f, BLACK);
        use_quads(.depth_format = VK_FORMAT_D16_UNORM,
                  .depth_stencil = DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthCompareOp = op));
        for (uint32_t x = 0; x < 3; x++)
            column(x, .25f * (float)(x + 1), GREEN);
        end_rendering();
        struct pixels pixels = read_image(targets.color);
        for (uint32_t x = 0; x < 3; x++) /* the operation has a bit for less, equal and greater */
            EXPECT_RECT(pixels, x, 0, 1, 4, op & BIT(x) ? GREEN : BLACK);
    }
}

TEST(depth, is_written_only_with_both_test_and_write)
{
    struct targets targets = begin_with(D32);
    use_quads(.depth_format = D32,
              .dynamic = {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                          VK_DYNAMIC_STATE_DEPTH_COMPARE_OP,
                          VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE});
    vkCmdSetDepthBoundsTestEnableEXT(t.cmd, VK_FALSE);
    vkCmdSetDepthCompareOpEXT(t.cmd, VK_COMPARE_OP_LESS);
    for (uint32_t x = 0; x < 4; x++) {
        vkCmdSetDepthTestEnableEXT(t.cmd, x % 2);
        vkCmdSetDepthWriteEnableEXT(t.cmd, x / 2);
        column(x, .25f, GREEN);
    }
    column(3, .5f, RED);
    expect_depths(targets, (float[]){1, 1, 1, .25f});
    EXPECT_FILLED(targets.color, GREEN);
}

TEST(depth, clips_to_zero_and_one_and_maps_to_the_viewport)
{
    struct targets targets = begin_with(D32);
    use_quads(.depth_format = D32, .depth_stencil = WRITE_DEPTH);
    vkCmdSetViewport(t.cmd, 0, 1, &(VkViewport){0, 0, 4, 4, .75f, .25f});
    const float depths[] = {-.1f, 0, .75f, 1.1f};
    for (uint32_t x = 0; x < 4; x++)
        column(x, depths[x], GREEN);
    expect_depths(targets, (float[]){1, .75f, .375f, 1});
}

TEST(depth, clamp_replaces_clipping)
{
    REQUIRE(t.features.depthClamp);
    struct targets targets = begin_with(D32);
    use_quads(.depth_format = D32, .depth_stencil = WRITE_DEPTH,
              .raster = RASTER(.depthClampEnable = VK_TRUE));
    vkCmdSetViewport(t.cmd, 0, 1, &(VkViewport){0, 0, 4, 4, .25f, .75f});
    column(0, -5, GREEN);
    column(1, 5, GREEN);
    expect_depths(targets, (float[]){.25f, .75f, 1, 1});
}

TEST(depth, clip_control_takes_minus_one_to_one)
{
    struct targets targets = begin_with(D32);
    use_quads(.depth_format = D32, .depth_stencil = WRITE_DEPTH,
              .viewport =
                  INFO(PipelineViewportStateCreateInfo, .viewportCount = 1, .scissorCount = 1,
                       .pNext = INFO(PipelineViewportDepthClipControlCreateInfoEXT,
                                     .negativeOneToOne = VK_TRUE)));
    column(0, -.5f, GREEN);
    column(1, -1.5f, GREEN);
    use_quads(.depth_format = D32, .depth_stencil = WRITE_DEPTH);
    column(2, -.5f, GREEN);
    column(3, .5f, GREEN);
    expect_depths(targets, (float[]){.25f, 1, 1, .5f});
}

TEST(depth, bias_and_its_clamp)
{
    const float unit = 1.f / (1 << 24); /* of a float between .5 and 1 */
    struct targets targets = begin_with(D32);
    use_quads(.depth_format = D32, .depth_stencil = WRITE_DEPTH,
              .raster =
                  RASTER(.depthBiasEnable = VK_TRUE, .depthBiasConstantFactor = .125f / unit));
    column(0, .5f, GREEN);
    use_quads(.depth_format = D32, .depth_stencil = WRITE_DEPTH,
              .dynamic = {VK_DYNAMIC_STATE_DEPTH_BIAS, VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE});
    vkCmdSetDepthBias(t.cmd, -.25f / unit, 0, 0);
    for (uint32_t enable = 0; enable < 2; enable++) {
        vkCmdSetDepthBiasEnableEXT(t.cmd, enable);
        column(1 + enable, .5f, GREEN);
    }
    vkCmdSetDepthBias(t.cmd, .25f / unit, t.features.depthBiasClamp ? .0625f : 0, 0);
    column(3, .5f, GREEN);
    expect_depths(targets, (float[]){.625f, .5f, .25f, t.features.depthBiasClamp ? .5625f : .75f});
}

TEST(depth, from_the_shader_and_without_one)
{
    struct targets targets = {.depth = make_image(D32)};
    begin_rendering(NULL, &targets.depth);
    use_graphics(.fragment = "void main() { if (gl_FragCoord.x > 2) discard; gl_FragDepth = "
                             "gl_FragCoord.x / 4; }",
                 .no_color = true, .depth_format = D32, .depth_stencil = WRITE_DEPTH);
    draw(3);
    use_quads(.no_fragment = true, .no_color = true, .depth_format = D32,
              .depth_stencil = WRITE_DEPTH);
    column(3, .75f, GREEN);
    expect_depths(targets, (float[]){.125f, .375f, 1, .75f});
}

static const uint8_t *read_stencil(struct targets targets)
{
    end_rendering();
    return read_subresource(targets.depth, VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0).bytes;
}

static void use_stencil(VkStencilOpState front, VkStencilOpState back, VkFrontFace face)
{
    use_quads(.depth_format = depth_stencil_format(), .raster = RASTER(.frontFace = face),
              .depth_stencil =
                  DEPTH_STENCIL(.stencilTestEnable = VK_TRUE, .front = front, .back = back));
}

static VkStencilOpState always(VkStencilOp op, uint32_t reference)
{
    return (VkStencilOpState){
        .passOp = op, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = ~0u, .reference = reference};
}

TEST(stencil, every_operation_on_either_face)
{
    struct targets targets = begin_with(depth_stencil_format());
    VkStencilOpState full = always(VK_STENCIL_OP_REPLACE, 0xff),
                     keep = always(VK_STENCIL_OP_KEEP, 0);
    use_stencil(full, full, VK_FRONT_FACE_CLOCKWISE);
    quad(0, 2, 4, 2, 0, BLACK);
    for (VkStencilOp op = 0; op <= VK_STENCIL_OP_DECREMENT_AND_WRAP; op++) {
        /* Only the low 8 bits of a reference count, where GL would clamp it. */
        use_stencil(always(op, 0x109), keep, VK_FRONT_FACE_CLOCKWISE);
        quad(op % 4, op / 4, 1, 1, 0, GREEN);
        use_stencil(keep, always(op, 9), VK_FRONT_FACE_COUNTER_CLOCKWISE);
        quad(op % 4, 2 + op / 4, 1, 1, 0, GREEN);
    }
    const uint8_t expected[] = {0, 0, 9, 1, 0, 255, 1, 255, 255, 0, 9, 255, 254, 0, 0, 254};
    EXPECT_BYTES(read_stencil(targets), expected, sizeof(expected));
}

TEST(stencil, is_dynamic_in_every_part)
{
    const VkStencilFaceFlags back = VK_STENCIL_FACE_BACK_BIT, both = VK_STENCIL_FACE_FRONT_AND_BACK;
    struct targets targets = begin_with(depth_stencil_format());
    use_quads(.depth_format = depth_stencil_format(),
              .depth_stencil =
                  DEPTH_STENCIL(.depthTestEnable = VK_TRUE, .depthCompareOp = VK_COMPARE_OP_LESS),
              .dynamic = {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, VK_DYNAMIC_STATE_STENCIL_OP,
                          VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK,
                          VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, VK_DYNAMIC_STATE_STENCIL_REFERENCE});
    vkCmdSetStencilTestEnableEXT(t.cmd, VK_TRUE);
    vkCmdSetStencilOpEXT(t.cmd, both, VK_STENCIL_OP_INVERT, VK_STENCIL_OP_REPLACE,
                         VK_STENCIL_OP_INCREMENT_AND_CLAMP, VK_COMPARE_OP_EQUAL);
    vkCmdSetStencilCompareMask(t.cmd, both, 0x0f);
    vkCmdSetStencilWriteMask(t.cmd, both, 0x3f);
    vkCmdSetStencilReference(t.cmd, back, 0xf0);
    vkCmdSetStencilReference(t.cmd, VK_STENCIL_FACE_FRONT_BIT, 0x01);
    column(0, 0, GREEN);
    column(1, 1, RED);
    vkCmdSetStencilCompareMask(t.cmd, back, 0xff);
    column(2, 0, RED);
    vkCmdSetStencilTestEnableEXT(t.cmd, VK_FALSE);
    column(3, 0, BLUE);
    EXPECT_BYTES(read_stencil(targets), ((uint8_t[]){0x30, 1, 0x3f, 0}), 4);
    EXPECT_PICTURE(targets.color, "G..B", "G..B", "G..B", "G..B");
}

TEST(stencil, and_depth_pass_when_there_is_no_attachment)
{
    struct image target = render(3, .depth_stencil = DEPTH_STENCIL(.depthTestEnable = VK_TRUE,
                                                                   .stencilTestEnable = VK_TRUE));
    EXPECT_FILLED(target, GREEN);
}

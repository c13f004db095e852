/* Long runs of draws, which replay joins where it can. */
#include "draw/cells.h"

#define SIDE 144
#define DRAWS (SIDE * SIDE)
#define CHOICES 6

#define POINT_FOR_EACH_VERTEX                                                                      \
    "void main() {"                                                                                \
    "    gl_Position = vec4((vec2(gl_VertexIndex % 144, gl_VertexIndex / 144) + .5) / 72 - 1, 0, " \
    "1);"                                                                                          \
    "    gl_PointSize = 1;"                                                                        \
    "}"

/* Red is the buffer's, green the texture's and blue the constant. The sampler picks the texel. */
#define FROM_EACH_SOURCE(block)                                                                    \
    FRAGMENT_COLOR("layout(binding = 0) " block " B { uint red; };"                                \
                   "layout(binding = 1) uniform sampler2D picture;"                                \
                   "layout(push_constant) uniform P { uint blue; };",                              \
                   "vec4(red / 255., texture(picture, vec2(1.25, 0)).g, blue / 255., 1)")

/* Each changes at its own pace, so that a draw follows no change, one, or several. */
static uint32_t choice(uint32_t draw_index, uint32_t pace)
{
    return draw_index / pace % CHOICES;
}

static VkDescriptorSet material_set(VkDescriptorSetLayout layout, VkDescriptorType type,
                                    struct buffer reds, uint32_t number)
{
    struct image picture = make_image(.width = 2, .height = 1);
    upload_image(picture, (uint8_t[]){0, 100 + number, 0, 0, 0, 200 + number, 0, 0}, 8);
    VkSampler sampler =
        CREATE(Sampler, .addressModeU = number % 2 ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE
                                                   : VK_SAMPLER_ADDRESS_MODE_REPEAT);
    VkDescriptorSet set = make_set(layout);
    WRITE(set, 0, 0, (struct descriptor){type, .buffer = {reds.handle, 0, 16}});
    WRITE(set, 1, 0, combined(picture.view, sampler));
    return set;
}

static void expect_each_draw_to_see_its_own(VkDescriptorType type, const char *fragment)
{
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, type, 1}, {1, COMBINED, 1});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    struct buffer reds = make_buffer((VkDeviceSize)CHOICES * 256, NULL);
    VkDescriptorSet sets[CHOICES];
    for (uint32_t i = 0; i < CHOICES; i++) {
        reds.words[(size_t)i * 64] = 10 + i;
        sets[i] = material_set(set_layout, type, reds, i);
    }

    struct image target = make_image(.width = SIDE, .height = SIDE);
    begin_rendering(&target, NULL);
    use_graphics(POINT_FOR_EACH_VERTEX, fragment, .assembly = TOPOLOGY(POINT_LIST),
                 .layout = layout);
    for (uint32_t i = 0; i < DRAWS; i++) {
        vkCmdBindDescriptorSets(t.cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1,
                                &sets[choice(i, 7)], 1, &(uint32_t){256 * choice(i, 3)});
        PUSH_CONSTANTS(layout, uint32_t, (i - (i % 11 == 1)) % 256);
        vkCmdDraw(t.cmd, 1, 1 + (i % 1001 == 0), i, 0);
    }
    end_rendering();

    const struct pixels pixels = read_image(target);
    for (uint32_t i = 0; i < DRAWS; i++) {
        const uint32_t green = (choice(i, 7) % 2 ? 200 : 100) + choice(i, 7);
        EXPECT_EQ(pixel_at(pixels, i % SIDE, i / SIDE),
                  (10 + choice(i, 3)) << 24 | green << 16 | (i - (i % 11 == 1)) % 256 << 8 | 255);
    }
}

TEST(batch, each_draw_sees_its_uniform_buffer_texture_sampler_and_constant)
{
    expect_each_draw_to_see_its_own(UNIFORM_DYNAMIC, FROM_EACH_SOURCE("uniform"));
}

/* With no uniform block beside them the constants take one, and fill several chunks of its ring. */
TEST(batch, each_draw_sees_its_storage_buffer_texture_sampler_and_constant)
{
    expect_each_draw_to_see_its_own(STORAGE_DYNAMIC, FROM_EACH_SOURCE("readonly buffer"));
}

TEST(batch, each_draw_sees_its_base_vertex)
{
    REQUIRE(t.features11.shaderDrawParameters);
    struct image target = begin_target();
    use_points(POINTS("", "gl_VertexIndex", "paint(gl_BaseVertex)"));
    for (uint32_t first = 0; first < 8; first += 2)
        vkCmdDraw(t.cmd, 2, 1, first, 0);
    vkCmdBindIndexBuffer(t.cmd, WORDS(7, 8, 8, 9, 10, 11, 7, 8).handle, 0, VK_INDEX_TYPE_UINT32);
    for (uint32_t i = 0; i < 4; i++)
        vkCmdDrawIndexed(t.cmd, 2, 1, 2 * i, (int32_t[]){1, 2, 2, 7}[i], 0);
    EXPECT_DRAWN(target, "KKGG", "BBCC", "RRGG", "GGWW");
}

/* Of 48 commands, the last of each three draws its cell. Two instances show as green and yellow. */
static VkBuffer long_run_of_commands(bool indexed)
{
    uint32_t commands[48][5];
    for (uint32_t i = 0; i < 48; i++) {
        const uint32_t vertices = i % 3 == 2, instances = 1 + i / 3 % 2;
        if (indexed)
            memcpy(commands[i], (uint32_t[]){vertices, instances, 0, i / 3, 2}, 20);
        else
            memcpy(commands[i], (uint32_t[]){vertices, instances, i / 3, 2, 99}, 20);
    }
    return on_the_device(make_buffer(sizeof(commands), commands));
}

TEST(batch, indirect_draws_keep_their_bases)
{
    VkBuffer plain = long_run_of_commands(false), indexed = long_run_of_commands(true);
    for (uint32_t way = 0; way < 4; way++) {
        struct image target = begin_target();
        use_points(POINTS("", "gl_VertexIndex", "paint(gl_InstanceIndex)"));
        vkCmdBindIndexBuffer(t.cmd, WORDS(9, 0).handle, 4, VK_INDEX_TYPE_UINT32);
        const uint32_t each = way % 2 ? 48 : 1;
        for (VkDeviceSize first = 0; first < 48; first += each) {
            if (way < 2)
                vkCmdDrawIndirect(t.cmd, plain, 20 * first, each, 20);
            else
                vkCmdDrawIndexedIndirect(t.cmd, indexed, 20 * first, each, 20);
        }
        vkCmdDraw(t.cmd, 1, 1, 15, 4);
        EXPECT_DRAWN(target, "GYGY", "GYGY", "GYGY", "GYGB");
    }
}

/* Binding 0 is free for the driver's own input, and is among those that binding 1 is set with. */
TEST(batch, indirect_draws_keep_their_vertex_inputs)
{
    VkBuffer commands = long_run_of_commands(false);
    struct buffer reds = WORDS(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
    struct buffer mixed = WORDS(0, 0, 4, 6, 0, 0, 0, 0, 0, 0, 0, 0, 7, 7, 7, 7);
    for (uint32_t rate = 0; rate <= VK_VERTEX_INPUT_RATE_INSTANCE; rate++) {
        struct image target = begin_target();
        use_points(POINTS("layout(location = 0) in int bits;", "gl_VertexIndex", "paint(bits)"),
                   .input = INFO(
                       PipelineVertexInputStateCreateInfo, .vertexBindingDescriptionCount = 1,
                       .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){1, 4, rate},
                       .vertexAttributeDescriptionCount = 1,
                       .pVertexAttributeDescriptions =
                           &(VkVertexInputAttributeDescription){0, 1, VK_FORMAT_R32_SINT}));
        bind_vertices(1, reds, 0);
        vkCmdDrawIndirect(t.cmd, commands, 0, 36, 20);
        bind_vertices(1, mixed, 0);
        vkCmdDrawIndirect(t.cmd, commands, (VkDeviceSize)36 * 20, 12, 20);
        EXPECT_DRAWN(target, "RRRR", "RRRR", "RRRR", rate ? "BCBC" : "WWWW");
    }
}

/* Red would be a draw index, and blue a primitive id, that counted on from the call before. */
TEST(batch, lone_indirect_draws_each_start_their_counts_anew)
{
    REQUIRE(t.features.geometryShader);
    uint32_t commands[8][6];
    for (uint32_t i = 0; i < 8; i++)
        memcpy(commands[i], (uint32_t[]){1, 1, i, 0, 99, 99}, sizeof(commands[i]));
    const struct buffer mapped = make_buffer(sizeof(commands), commands);
    const VkBuffer buffers[] = {mapped.handle, on_the_device(mapped)};
    for (size_t i = 0; i < ARRAY_SIZE(buffers); i++) {
        struct image target = begin_target();
        use_graphics(POINTS("", "gl_VertexIndex", "paint(2 + min(gl_DrawID, 1))"),
                     FRAGMENT_COLOR("layout(location = 0) in vec4 given;",
                                    "given + vec4(0, 0, gl_PrimitiveID, 0)"),
                     .assembly = TOPOLOGY(POINT_LIST));
        for (const char *number = "012465"; *number; number++)
            vkCmdDrawIndirect(t.cmd, buffers[i], sizeof(commands[0]) * (*number - '0'), 1, 0);
        EXPECT_DRAWN(target, "GGG.", "GGG.", "....", "....");
    }
}

/* A draw waits for the next to join it, and must not see what is set meanwhile. */
TEST(batch, waiting_draws_keep_their_pipeline_buffers_and_scissor)
{
    VkPipeline pipelines[2];
    const char *const shaders[] = {
        POINTS("layout(location = 0) in int bits;", "gl_VertexIndex", "paint(bits)"),
        POINTS("layout(location = 0) in int bits;", "gl_VertexIndex", "paint(bits | 4)")};
    for (size_t i = 0; i < ARRAY_SIZE(pipelines); i++)
        pipelines[i] = graphics_pipeline(shaders[i], PASS_COLOR, .assembly = TOPOLOGY(POINT_LIST),
                                         .input = ONE_ATTRIBUTE(VK_FORMAT_R32_SINT, 0));
    const struct buffer colors = WORDS(1, 2), cells = WORDS(0, 1, 2, 3);
    const struct buffer short_cells = WORDS(8 | 9 << 16, 10 | 11 << 16);

    struct image target = begin_target();
    bind_graphics(pipelines[0]);
    bind_vertices(0, colors, 0);
    vkCmdBindIndexBuffer(t.cmd, cells.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(t.cmd, 1, 1, 0, 0, 0);
    vkCmdDrawIndexed(t.cmd, 1, 1, 1, 0, 0);
    bind_vertices(0, colors, 4);
    vkCmdDrawIndexed(t.cmd, 1, 1, 2, 0, 0);
    vkCmdDrawIndexed(t.cmd, 1, 1, 3, 0, 0);
    vkCmdBindIndexBuffer(t.cmd, WORDS(9, 4, 5, 6, 7).handle, 4, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(t.cmd, 1, 1, 0, 0, 0);
    vkCmdDrawIndexed(t.cmd, 1, 1, 1, 0, 0);
    vkCmdBindPipeline(t.cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[1]);
    vkCmdDrawIndexed(t.cmd, 1, 1, 2, 0, 0);
    vkCmdDrawIndexed(t.cmd, 1, 1, 3, 0, 0);
    vkCmdBindIndexBuffer(t.cmd, short_cells.handle, 0, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(t.cmd, 2, 1, 0, 0, 0);
    vkCmdDrawIndexed(t.cmd, 2, 1, 2, 0, 0);
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){.extent = {2, 4}});
    vkCmdDrawIndexed(t.cmd, 4, 1, 0, 4, 0);
    EXPECT_DRAWN(target, "RRGG", "GGCC", "CCCC", "CC..");
}

/* The draw commands, and the built-ins that they set. */
#include "draw/cells.h"

#define BY_VERTEX_AND_INSTANCE POINTS("", "gl_VertexIndex + 4 * gl_InstanceIndex", "paint(2)")
/* The vertex index picks the cell. Red: the base vertex is 4. Green: the base instance is 7. Blue:
 * an odd draw. */
#define BY_PARAMETERS                                                                              \
    POINTS("", "gl_VertexIndex",                                                                   \
           "vec4(gl_BaseVertex == 4, gl_BaseInstance == 7, gl_DrawID % 2, gl_InstanceIndex == "    \
           "gl_BaseInstance)")

static void bind_indices(struct buffer buffer, VkDeviceSize offset, VkIndexType type)
{
    vkCmdBindIndexBuffer(t.cmd, buffer.handle, offset, type);
}

TEST(draw, row_zero_is_the_top)
{
    struct image target =
        render(3, .vertex = "const vec2 corners[] = {{-1, -1}, {.9, -1}, {-1, .9}};"
                            "void main() {"
                            "    gl_Position = vec4(corners[gl_VertexIndex], 0, 1);"
                            "}");
    EXPECT_PICTURE(target, "GGG.", "GG..", "G...", "....");
}

TEST(draw, first_vertex_and_first_instance)
{
    struct image target = begin_target();
    use_points(BY_VERTEX_AND_INSTANCE);
    vkCmdDraw(t.cmd, 2, 2, 1, 1);
    vkCmdDraw(t.cmd, 0, 1, 0, 0);
    vkCmdDraw(t.cmd, 1, 0, 0, 0);
    vkCmdDraw(t.cmd, 1, 1, 3, 0);
    EXPECT_DRAWN(target, "...G", ".GG.", ".GG.", "....");
}

TEST(draw, every_index_type_with_offsets)
{
    struct image target = begin_target();
    use_points(BY_VERTEX_AND_INSTANCE);
    bind_indices(WORDS(9, 9, 100000, 100003), 4, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(t.cmd, 2, 1, 1, -100000, 0);
    bind_indices(BUFFER_OF(uint16_t, 9, 9, 0, 1), 2, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(t.cmd, 2, 1, 1, 1, 1);
    bind_indices(BUFFER_OF(uint8_t, 9, 9, 255, 254), 1, VK_INDEX_TYPE_UINT8);
    vkCmdDrawIndexed(t.cmd, 2, 2, 1, -254, 2);
    EXPECT_DRAWN(target, "G..G", ".GG.", "GG..", "GG..");
}

TEST(draw, parameters_of_direct_draws)
{
    EXPECT(t.features11.shaderDrawParameters);
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    bind_indices(WORDS(4, 5), 0, VK_INDEX_TYPE_UINT32);
    vkCmdDraw(t.cmd, 1, 1, 0, 7);
    vkCmdDraw(t.cmd, 2, 1, 4, 0);
    vkCmdDrawIndexed(t.cmd, 2, 1, 0, 4, 7);
    vkCmdDrawIndexed(t.cmd, 1, 1, 0, 8, 0);
    EXPECT_DRAWN(target, "G...", "RR..", "YY..", "K...");
}

TEST(draw, parameters_of_indirect_draws)
{
    REQUIRE(t.features.multiDrawIndirect && t.features.drawIndirectFirstInstance);
    struct buffer draws =
        WORDS(99, /**/ 1, 1, 0, 7, 99, /**/ 2, 1, 4, 0, 99, /**/ 1, 0, 8, 0, 99, /**/ 1, 1, 12, 7);
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    vkCmdDrawIndirect(t.cmd, draws.handle, 4, 4, 20);
    vkCmdDrawIndirect(t.cmd, draws.handle, 4, 0, 20);
    EXPECT_DRAWN(target, "G...", "MM..", "....", "C...");
}

TEST(draw, indexed_indirect_from_suballocated_buffers)
{
    REQUIRE(t.features.multiDrawIndirect && t.features.drawIndirectFirstInstance);
    struct buffer draws = WORDS(99, /**/ 2, 1, 1, 4, 7, 99, /**/ 1, 1, 0, 12, 0);
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    bind_indices(BUFFER_OF(uint16_t, 9, 9, 9, 3, 0, 2), 6, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexedIndirect(t.cmd, draws.handle, 4, 2, 24);
    bind_indices(WORDS(9, 9, 5, 6), 4, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexedIndirect(t.cmd, draws.handle, 4, 1, 0);
    EXPECT_DRAWN(target, "....", "Y.Y.", ".YY.", "...B");
    EXPECT_WORDS(draws.words, 99, 2, 1, 1, 4, 7);
}

TEST(draw, indirect_from_what_a_shader_wrote)
{
    struct buffer draws = make_buffer(20, NULL), indices = make_buffer(8, NULL),
                  vertices = make_buffer(12, NULL);
    dispatch(compute_pipeline(
                 BIND(storage_buffer(draws), storage_buffer(indices), storage_buffer(vertices)),
                 "layout(binding = 0) buffer A { uint draw[5]; };"
                 "layout(binding = 1) buffer B { uvec2 indices; };"
                 "layout(binding = 2) buffer C { ivec3 cells; };"
                 "void main() {"
                 "    draw = uint[](2, 1, 0, 1, 0); indices = uvec2(1, 0); cells = ivec3(0, 5, 10);"
                 "}"),
             1);
    struct image target = begin_target();
    use_points(POINTS("layout(location = 0) in int cell;", "cell", "paint(2)"),
               .input = ONE_ATTRIBUTE(VK_FORMAT_R32_SINT, 4));
    bind_vertices(0, vertices, 0);
    bind_indices(indices, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexedIndirect(t.cmd, draws.handle, 0, 1, 0);
    EXPECT_DRAWN(target, "....", ".G..", "..G.", "....");
}

TEST(draw, parameters_of_indirect_draws_that_only_the_device_knows)
{
    VkBuffer plain = on_the_device(WORDS(1, 1, 0, 7, 2, 1, 4, 0));
    VkBuffer indexed = on_the_device(WORDS(1, 1, 0, 4, 7, 1, 1, 1, 8, 7, 1, 1, 0, 11, 0));
    VkBuffer count = on_the_device(WORDS(2));
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    bind_indices(WORDS(9, 4, 5), 4, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndirect(t.cmd, plain, 0, 2, 16);
    vkCmdDrawIndexedIndirectCount(t.cmd, indexed, 0, count, 0, 3, 20);
    EXPECT_DRAWN(target, "G...", "MM..", "Y...", ".C..");
}

TEST(draw, a_run_of_indirect_draws_with_changes_between_them)
{
    uint32_t commands[16][5];
    for (uint32_t i = 0; i < 16; i++)
        memcpy(commands[i], (uint32_t[]){1, i != 5, 0, i, 0}, sizeof(commands[i]));
    VkBuffer buffer = on_the_device(make_buffer(sizeof(commands), commands));
    struct buffer indices = WORDS(9, 0, 1);
    struct image target = begin_target();
    use_points(
        POINTS("layout(push_constant) uniform P { int bits; };", "gl_VertexIndex", "paint(bits)"));
    for (uint32_t i = 0; i < 15; i++) {
        if (i % 4 == 0)
            PUSH_CONSTANTS(make_pipeline_layout(0, NULL), int, 1 + i / 4);
        if (i % 10 == 0)
            bind_indices(indices, i ? 8 : 4, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexedIndirect(t.cmd, buffer, sizeof(commands[0]) * i, 1, 0);
    }
    EXPECT_DRAWN(target, "RRRR", "G.GG", "YY.Y", "YBBB");
}

TEST(draw, indirect_count_is_read_and_clamped)
{
    EXPECT(t.features12.drawIndirectCount);
    struct buffer draws = WORDS(1, 1, 0, 0, /**/ 1, 1, 1, 0, /**/ 1, 1, 2, 0);
    struct buffer indexed = WORDS(1, 1, 0, 8, 0, /**/ 1, 1, 1, 8, 0, /**/ 1, 1, 2, 8, 0);
    struct buffer counts = WORDS(0, 0, 1000);
    vkCmdFillBuffer(t.cmd, counts.handle, 4, 4, 2);
    barrier();
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    bind_indices(WORDS(9, 0, 1, 2), 4, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndirectCount(t.cmd, draws.handle, 0, counts.handle, 0, 3, 16);
    vkCmdDrawIndirectCountKHR(t.cmd, draws.handle, 0, counts.handle, 4, 3, 16);
    vkCmdDrawIndexedIndirectCount(t.cmd, indexed.handle, 0, counts.handle, 8, 2, 20);
    EXPECT_DRAWN(target, "KB..", "....", "KB..", "....");
}

TEST(draw, multi_draw_counts_its_draws)
{
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    const uint32_t draws[] = {0, 1, 99, /**/ 4, 2, 99, /**/ 9, 0, 99, /**/ 3, 1};
    vkCmdDrawMultiEXT(t.cmd, 4, (const VkMultiDrawInfoEXT *)draws, 1, 7, 12);
    bind_indices(WORDS(4, 5), 0, VK_INDEX_TYPE_UINT32);
    const VkMultiDrawIndexedInfoEXT indexed[] = {{0, 1, 8}, {1, 1, 8}};
    vkCmdDrawMultiIndexedEXT(t.cmd, 2, indexed, 1, 0, sizeof(*indexed), NULL);
    vkCmdDrawMultiIndexedEXT(t.cmd, 2, indexed, 1, 0, sizeof(*indexed), &(int32_t){4});
    EXPECT_DRAWN(target, "G..C", "WW..", "RM..", "KB..");
}

TEST(draw, a_run_of_draws_keeps_the_draw_index_and_the_primitive_id)
{
    REQUIRE(t.features.geometryShader);
    struct image target = begin_target();
    use_points(BY_PARAMETERS);
    for (uint32_t i = 0; i < 4; i++)
        vkCmdDraw(t.cmd, 1, 1, i, 0);
    use_graphics(
        CELL_GLSL "void main() { gl_Position = center(gl_VertexIndex); gl_PointSize = 1; }",
        FRAGMENT_COLOR(CELL_GLSL, "paint(1 + gl_PrimitiveID)"), .assembly = TOPOLOGY(POINT_LIST));
    for (uint32_t i = 4; i < 16; i += 3)
        vkCmdDraw(t.cmd, 3, 1, i, 0);
    EXPECT_DRAWN(target, "KKKK", "RGYR", "GYRG", "YRGY");
}

TEST(draw, adjacent_draws_do_not_share_primitives)
{
    struct buffer corners = FLOATS(-1, -1, 0, -1, -1, 1, 0, 1, /**/ .5f, -1, 1, -1, .5f, 1, 1, 1);
    const char *shader =
        "layout(location = 0) in vec4 position; void main() { gl_Position = position; }";
    struct image target = begin_target();
    bind_vertices(0, corners, 0);
    use_graphics(shader, .input = ONE_ATTRIBUTE(VK_FORMAT_R32G32_SFLOAT, 8),
                 .assembly = TOPOLOGY(TRIANGLE_STRIP));
    vkCmdDraw(t.cmd, 4, 1, 0, 0);
    vkCmdDraw(t.cmd, 4, 1, 4, 0);
    use_graphics(shader, .input = ONE_ATTRIBUTE(VK_FORMAT_R32G32_SFLOAT, 8));
    vkCmdDraw(t.cmd, 2, 1, 3, 0);
    vkCmdDraw(t.cmd, 2, 1, 5, 0);
    vkCmdDraw(t.cmd, 2, 1, 1, 0);
    vkCmdDraw(t.cmd, 2, 1, 3, 0);
    vkCmdDraw(t.cmd, 2, 1, 5, 0);
    EXPECT_DRAWN(target, "GG.G", "GG.G", "GG.G", "GG.G");
}

TEST(draw, primitive_restart_for_every_index_type)
{
    struct buffer corners = FLOATS(-1, -1, 0, -1, -1, 1, 0, 1, /**/ .5f, -1, 1, -1, .5f, 1, 1, 1);
    const struct buffer indices[] = {BUFFER_OF(uint8_t, 0, 1, 2, 3, 0xff, 4, 5, 6, 7),
                                     BUFFER_OF(uint16_t, 0, 1, 2, 3, 0xffff, 4, 5, 6, 7),
                                     WORDS(0, 1, 2, 3, ~0u, 4, 5, 6, 7)};
    const VkIndexType types[] = {VK_INDEX_TYPE_UINT8, VK_INDEX_TYPE_UINT16, VK_INDEX_TYPE_UINT32};
    use_graphics("layout(location = 0) in vec4 position; void main() { gl_Position = position; }",
                 .input = ONE_ATTRIBUTE(VK_FORMAT_R32G32_SFLOAT, 8),
                 .dynamic = {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE,
                             VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY});
    vkCmdSetPrimitiveRestartEnableEXT(t.cmd, VK_TRUE);
    vkCmdSetPrimitiveTopologyEXT(t.cmd, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    bind_vertices(0, corners, 0);
    struct image targets[ARRAY_SIZE(types)];
    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        targets[i] = begin_target();
        bind_indices(indices[i], 0, types[i]);
        vkCmdDrawIndexed(t.cmd, 9, 1, 0, 0, 0);
        end_rendering();
    }
    for (size_t i = 0; i < ARRAY_SIZE(types); i++)
        EXPECT_PICTURE(targets[i], "GG.G", "GG.G", "GG.G", "GG.G");
}

TEST(draw, fans_lines_and_adjacency)
{
    const struct {
        VkPrimitiveTopology topology;
        struct buffer corners;
        const char *rows[4];
    } cases[] = {
        {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN,
         FLOATS(-1, -1, 0, -1, 0, 0, -1, 0),
         {"GG..", "GG..", "....", "...."}},
        {VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
         FLOATS(-2, -.75f, 2, -.75f, 2, .25f, -2, .25f),
         {"GGGG", "....", "GGGG", "...."}},
        {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
         FLOATS(-2, -.75f, 2, -.75f, 2, .25f, -2, .25f, -2, .75f, 2, .75f),
         {"GGGG", "....", "GGGG", "GGGG"}},
        {VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY,
         FLOATS(0, 0, -2, -.25f, 2, -.25f, 0, 1),
         {"....", "GGGG", "....", "...."}},
    };
    for (size_t i = 0; i < ARRAY_SIZE(cases) - !t.features.geometryShader; i++) {
        bind_vertices(0, cases[i].corners, 0);
        struct image target = render(
            (uint32_t)cases[i].corners.size / 8,
            "layout(location = 0) in vec4 position; void main() { gl_Position = position; }",
            .input = ONE_ATTRIBUTE(VK_FORMAT_R32G32_SFLOAT, 8),
            .assembly = INFO(PipelineInputAssemblyStateCreateInfo, .topology = cases[i].topology));
        expect_rows_at(HERE, read_image(target), 4, cases[i].rows);
    }
}

/* More than the ring holds at the largest alignment, and more than once. */
TEST(draw, each_of_many_draws_has_its_own_push_constants, .unchecked = true, .unvalidated = true)
{
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    VkPipeline pipeline = graphics_pipeline(
        POINTS("layout(push_constant) uniform P { int cell; layout(offset = 124) int bits; };",
               "cell", "paint(bits)"),
        PASS_COLOR, .assembly = TOPOLOGY(POINT_LIST));
    for (uint32_t round = 0; round < 2; round++) {
        struct image target = begin_target();
        bind_graphics(pipeline);
        for (int i = 0; i < (round ? 16 : 35000); i++) {
            PUSH_CONSTANTS(layout, int, i < 15 ? i : 15, [31] = i < 15 ? 1 + i / 4 : i % 2 * 7);
            draw(1);
        }
        EXPECT_DRAWN(target, "RRRR", "GGGG", "YYYY", "BBBW");
    }
}

TEST(draw, push_constants_change_in_parts_and_outlast_pipelines)
{
    const char *shader = POINTS("layout(push_constant) uniform Push { int cell; int bits; };",
                                "cell", "paint(bits)");
    VkPipelineLayout layout = make_pipeline_layout(0, NULL);
    PUSH_CONSTANTS(layout, int32_t, 0, 1);
    struct image target = begin_target();
    use_points(shader);
    draw(1);
    PUSH_CONSTANTS(layout, int32_t, 1);
    draw(1);
    vkCmdPushConstants2KHR(t.cmd,
                           INFO(PushConstantsInfo, .layout = layout, .stageFlags = ALL_STAGES,
                                .offset = 4, .size = 4, .pValues = &(int32_t){4}));
    use_points(POINTS("layout(push_constant) uniform Push { int cell; int bits; };", "cell + 4",
                      "paint(bits)"));
    draw(1);
    use_points(shader);
    PUSH_CONSTANTS(layout, int32_t, 15);
    draw(1);
    EXPECT_DRAWN(target, "RR..", ".B..", "....", "...B");
}

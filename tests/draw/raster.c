/* Viewports, scissors, culling and the rasterizer's other state. */
#include "draw/cells.h"

#define CLOCKWISE VK_FRONT_FACE_CLOCKWISE
#define FACING                                                                                     \
    "layout(location = 0) in vec4 given; layout(location = 0) out vec4 color;"                     \
    "void main() { color = gl_FrontFacing ? given : vec4(0, 0, 1, 1); }"

static void viewport(float x, float y, float width, float height)
{
    vkCmdSetViewport(t.cmd, 0, 1, &(VkViewport){x, y, width, height, 0, 1});
}

TEST(raster, viewport_and_scissor_static_then_dynamic)
{
    struct image target = begin_target();
    use_quads(.viewport = INFO(PipelineViewportStateCreateInfo, .viewportCount = 1,
                               .pViewports = &(VkViewport){1, 0, 3, 2, 0, 1}, .scissorCount = 1,
                               .pScissors = &(VkRect2D){{0, 1}, {3, 100}}));
    quad(0, 0, 4, 4, 0, RED);
    use_quads();
    viewport(-2, 2, 4, 4);
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){{1, 0}, {INT32_MAX - 1, INT32_MAX}});
    quad(0, 0, 4, 4, 0, GREEN);
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){0});
    quad(0, 0, 4, 4, 0, BLUE);
    EXPECT_DRAWN(target, "....", ".RR.", ".G..", ".G..");
}

TEST(raster, static_viewports_flip_only_with_a_negative_height)
{
    const VkViewport viewports[] = {{0, 0, 4, 4, 0, 1}, {0, 4, 4, -4, 0, 1}};
    struct image target = begin_target();
    for (uint32_t i = 0; i < 3; i++) {
        use_quads(.viewport = INFO(PipelineViewportStateCreateInfo, .viewportCount = 1,
                                   .pViewports = &viewports[i % 2], .scissorCount = 1,
                                   .pScissors = &(VkRect2D){.extent = {4, 4}}));
        quad(i, 0, 1, 1, 0, RED);
    }
    EXPECT_DRAWN(target, "R.R.", "....", "....", ".R..");
}

TEST(raster, negative_viewport_height_flips_picture_and_facing)
{
    struct image target = begin_target();
    use_graphics(quad_vertex_shader, FACING, .raster = RASTER(.frontFace = CLOCKWISE));
    quad(0, 0, 1, 1, 0, GREEN);
    viewport(0, 4, 4, -4);
    quad(1, 0, 1, 1, 0, GREEN);
    viewport(0, 4, 4, -2);
    use_graphics(quad_vertex_shader, FACING, .raster = RASTER(.cullMode = VK_CULL_MODE_BACK_BIT));
    quad(2, 2, 1, 2, 0, RED);
    viewport(0, 0, 4, 4);
    quad(3, 0, 1, 4, 0, RED);
    EXPECT_DRAWN(target, "G...", "....", "..R.", ".B..");
}

TEST(raster, culls_by_facing)
{
    struct image target = begin_target();
    for (uint32_t mode = 0; mode < 4; mode++) {
        for (uint32_t face = 0; face < 2; face++) {
            use_graphics(quad_vertex_shader, FACING,
                         .raster = RASTER(.cullMode = mode, .frontFace = face));
            quad(mode, face, 1, 1, 0, GREEN);
            use_graphics(quad_vertex_shader, FACING,
                         .dynamic = {VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_FRONT_FACE});
            vkCmdSetCullModeEXT(t.cmd, mode);
            vkCmdSetFrontFaceEXT(t.cmd, face);
            quad(mode, 2 + face, 1, 1, 0, GREEN);
        }
    }
    EXPECT_DRAWN(target, "BB..", "G.G.", "BB..", "G.G.");
}

TEST(raster, fragment_coordinates_start_at_the_top_left)
{
    struct image target = render(
        3,
        .fragment = FRAGMENT_COLOR(
            "", "vec4(gl_FragCoord.x == 1.5, gl_FragCoord.y == .5, dFdy(gl_FragCoord.y) < 0, 1)"));
    EXPECT_PICTURE(target, "GYGG", "KRKK", "KRKK", "KRKK");
}

TEST(raster, discard_stops_draws_but_not_clears)
{
    struct image target = begin_target();
    use_quads(.raster = RASTER(.rasterizerDiscardEnable = VK_TRUE), .no_fragment = true);
    column(0, 0, RED);
    vkCmdClearAttachments(t.cmd, 1,
                          &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {clear_color(BLUE)}},
                          1, &(VkClearRect){{{1, 0}, {1, 4}}, 0, 1});
    use_quads(.dynamic = {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE});
    for (uint32_t discard = 0; discard < 2; discard++) {
        vkCmdSetRasterizerDiscardEnableEXT(t.cmd, discard);
        column(2 + discard, 0, GREEN);
    }
    EXPECT_DRAWN(target, ".BG.", ".BG.", ".BG.", ".BG.");
}

TEST(raster, large_points_and_their_coordinates)
{
    REQUIRE(t.features.largePoints);
    struct image target =
        render(1, "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2; }",
               FRAGMENT_COLOR("", "vec4(step(.5, gl_PointCoord), 0, 1)"),
               .assembly = TOPOLOGY(POINT_LIST));
    EXPECT_PICTURE(target, "....", ".KR.", ".GY.", "....");
}

TEST(raster, points_without_a_size_have_size_one)
{
    struct image target = render(1, CELL_GLSL "void main() { gl_Position = center(6); }",
                                 .assembly = TOPOLOGY(POINT_LIST));
    EXPECT_PICTURE(target, "....", "..G.", "....", "....");
}

TEST(raster, wide_lines)
{
    REQUIRE(t.features.wideLines);
    vkCmdSetLineWidth(t.cmd, 2);
    struct image target =
        render(2, "void main() { gl_Position = vec4(gl_VertexIndex * 4 - 2, 0, 0, 1); }",
               .assembly = TOPOLOGY(LINE_LIST), .dynamic = {VK_DYNAMIC_STATE_LINE_WIDTH});
    EXPECT_PICTURE(target, "....", "GGGG", "GGGG", "....");
}

TEST(raster, polygon_modes)
{
    REQUIRE(t.features.fillModeNonSolid);
    const char *shader =
        CELL_GLSL "void main() {"
                  "    gl_Position = center(int[](0, 3, 12)[gl_VertexIndex]); gl_PointSize = 1;"
                  "}";
    EXPECT_ROWS(
        read_image(render(3, shader, .raster = RASTER(.polygonMode = VK_POLYGON_MODE_POINT))),
        "G..G", "....", "....", "G...");
    EXPECT_ROWS(
        read_image(render(3, shader, .raster = RASTER(.polygonMode = VK_POLYGON_MODE_LINE))),
        "?GG?", "G.G.", "GG..", "?...");
}

TEST(raster, provoking_vertex_is_first_unless_asked)
{
    EXPECT(t.provoking_vertex.provokingVertexLast);
    const char *vertex = "layout(location = 0) flat out int index;"
                         "void main() {"
                         "    index = gl_VertexIndex;"
                         "    gl_Position = vec4(index == 1 ? 3 : -1, index == 2 ? 3 : -1, 0, 1);"
                         "}";
    const char *fragment =
        FRAGMENT_COLOR(CELL_GLSL "layout(location = 0) flat in int index;", "paint(1 << index)");
    const void *last = INFO(PipelineRasterizationProvokingVertexStateCreateInfoEXT,
                            .provokingVertexMode = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT);
    struct image targets[] = {render(3, vertex, fragment),
                              render(3, vertex, fragment, .raster = RASTER(.pNext = last)),
                              render(3, vertex, fragment, .assembly = TOPOLOGY(TRIANGLE_FAN))};
    EXPECT_FILLED(targets[0], RED);
    EXPECT_FILLED(targets[1], BLUE);
    EXPECT_FILLED(targets[2], GREEN);
}

#define WITH_DISTANCE(kind, distance)                                                              \
    "out float gl_" kind "Distance[2];"                                                            \
    "void main() {"                                                                                \
    "    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);"    \
    "    gl_" kind "Distance = float[](" distance ");"                                             \
    "}"

TEST(raster, clip_distances)
{
    REQUIRE(t.features.shaderClipDistance);
    struct image clipped = render(3, WITH_DISTANCE("Clip", "gl_Position.x, .5 - gl_Position.y")),
                 whole = render(3);
    EXPECT_PICTURE(clipped, "..GG", "..GG", "..GG", "....");
    EXPECT_FILLED(whole, GREEN);
}

TEST(raster, cull_distances)
{
    REQUIRE(t.features.shaderCullDistance);
    struct image kept = render(3, WITH_DISTANCE("Cull", "gl_Position.x, 1")),
                 culled = render(3, WITH_DISTANCE("Cull", "1, gl_Position.x - 4"));
    EXPECT_FILLED(kept, GREEN);
    EXPECT_FILLED(culled, CLEAR);
}

/* A triangle around the first pixel's centre, which rounding to fewer bits leaves with no area. */
static struct image draw_sliver(uint32_t bits)
{
    return render(3, .vertex = text("void main() {"
                                    "    float x = .5 + (gl_VertexIndex - 1) * .75 / %u;"
                                    "    float y = gl_VertexIndex == 1 ? 1 : 0;"
                                    "    gl_Position = vec4(vec2(x, y) / 2 - 1, 0, 1);"
                                    "}",
                                    1u << bits));
}

TEST(raster, vertices_snap_to_the_reported_precision)
{
    const uint32_t bits = t.limits.subPixelPrecisionBits;
    struct image kept = draw_sliver(bits), lost = draw_sliver(bits + 1);
    EXPECT_PICTURE(kept, "G...", "....", "....", "....");
    EXPECT_FILLED(lost, CLEAR);
}

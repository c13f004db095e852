/* Geometry and tessellation shaders, viewports and layers chosen by shaders, and stores. */
#include "draw/cells.h"

#define EMPTY_VERTEX "void main() {}"
#define GEOMETRY(declarations, per_vertex)                                                         \
    "layout(triangles, invocations = 2) in; layout(triangle_strip, max_vertices = 3) "             \
    "out;" declarations "layout(location = 0) out vec4 color;"                                     \
    "void main() {"                                                                                \
    "    for (int i = 0; i < 3; i++) {"                                                            \
    "        gl_Position = gl_in[i].gl_Position;"                                                  \
    "        color = vec4(1 - gl_InvocationID, gl_InvocationID, 0, 1);" per_vertex                 \
    "        EmitVertex();"                                                                        \
    "    }"                                                                                        \
    "}"
#define CONTROL(levels)                                                                            \
    "layout(vertices = 1) out;"                                                                    \
    "void main() {"                                                                                \
    "    gl_TessLevelOuter = float[](" levels ", " levels ", " levels ", " levels ");"             \
    "    gl_TessLevelInner = float[](" levels ", " levels ");"                                     \
    "}"
#define INSTANCED_VERTEX(output)                                                                   \
    "#extension GL_ARB_shader_viewport_layer_array : require\n"                                    \
    "layout(location = 0) out vec4 color;"                                                         \
    "void main() {"                                                                                \
    "    gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);"    \
    "    color = vec4(1 - gl_InstanceIndex, gl_InstanceIndex, 0, 1);"                              \
    "    " output " = gl_InstanceIndex;"                                                           \
    "}"

static void expect_red_and_green_layers(struct graphics graphics, uint32_t instances)
{
    struct image target = make_image(.layers = 3);
    begin_rendering(&target, NULL);
    bind_graphics(create_graphics_pipeline(graphics));
    vkCmdDraw(t.cmd, 3, instances, 0, 0);
    end_rendering();
    const uint32_t colors[] = {RED, GREEN, CLEAR};
    for (uint32_t layer = 0; layer < 3; layer++)
        EXPECT_RECT(read_layer(target, layer), 0, 0, 4, 4, colors[layer]);
}

TEST(geometry, picks_layers)
{
    REQUIRE(t.features.geometryShader);
    expect_red_and_green_layers(
        (struct graphics){.geometry = GEOMETRY("", "gl_Layer = gl_InvocationID;"),
                          .fragment = PASS_COLOR},
        1);
}

TEST(geometry, picks_viewports_that_flip_on_their_own)
{
    REQUIRE(t.features.geometryShader && t.features.multiViewport);
    struct image target = begin_target();
    use_graphics(.geometry =
                     GEOMETRY("", "gl_ViewportIndex = gl_InvocationID; gl_Position.y += 1;"),
                 .fragment = PASS_COLOR,
                 .viewport =
                     INFO(PipelineViewportStateCreateInfo, .viewportCount = 2, .scissorCount = 2));
    vkCmdSetViewport(t.cmd, 1, 1, &(VkViewport){2, 4, 2, -4, 0, 1});
    vkCmdSetScissor(t.cmd, 1, 1, &(VkRect2D){{3, 0}, {1, 4}});
    draw(3);
    EXPECT_DRAWN(target, "...G", "...G", "RRRR", "RRRR");
}

TEST(geometry, vertex_stage_picks_layers)
{
    REQUIRE_EXTENSION("VK_EXT_shader_viewport_index_layer");
    expect_red_and_green_layers((struct graphics){INSTANCED_VERTEX("gl_Layer"), PASS_COLOR}, 2);
}

TEST(geometry, vertex_stage_picks_among_a_dynamic_count_of_viewports)
{
    REQUIRE_EXTENSION("VK_EXT_shader_viewport_index_layer");
    struct image target = begin_target();
    use_graphics(
        INSTANCED_VERTEX("gl_ViewportIndex"), PASS_COLOR,
        .viewport = INFO(PipelineViewportStateCreateInfo),
        .dynamic = {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT});
    vkCmdSetViewportWithCountEXT(t.cmd,
                                 COUNTED(VkViewport, {0, 0, 2, 2, 0, 1}, {2, 2, 2, 2, 0, 1}));
    vkCmdSetScissorWithCountEXT(t.cmd, COUNTED(VkRect2D, {{0, 0}, {4, 4}}, {{0, 3}, {4, 1}}));
    vkCmdDraw(t.cmd, 3, 2, 0, 0);
    EXPECT_DRAWN(target, "RR..", "RR..", "....", "..GG");
}

TEST(geometry, sets_point_sizes)
{
    REQUIRE(t.features.geometryShader && t.features.shaderTessellationAndGeometryPointSize &&
            t.features.largePoints);
    struct image target = render(
        3, .geometry =
               "layout(triangles) in; layout(points, max_vertices = 1) out;"
               "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2; EmitVertex(); }");
    EXPECT_PICTURE(target, "....", ".GG.", ".GG.", "....");
}

TEST(tessellation, domain_origin_sets_the_winding)
{
    REQUIRE(t.features.tessellationShader);
    const char *evaluation = "layout(quads, cw) in;"
                             "void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); }";
    for (VkTessellationDomainOrigin origin = 0; origin <= VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
         origin++) {
        struct image target = render(
            3, EMPTY_VERTEX, FRAGMENT_COLOR("", "vec4(!gl_FrontFacing, gl_FrontFacing, 0, 1)"),
            CONTROL("3"), evaluation, .raster = RASTER(.frontFace = VK_FRONT_FACE_CLOCKWISE),
            .tessellation =
                INFO(PipelineTessellationStateCreateInfo, .patchControlPoints = 3,
                     .pNext = origin ? INFO(PipelineTessellationDomainOriginStateCreateInfo,
                                            .domainOrigin = origin)
                                     : NULL));
        EXPECT_FILLED(target, origin ? RED : GREEN);
    }
}

static const char points_of_a_line[] =
    CELL_GLSL "layout(isolines, point_mode) in;"
              "void main() { gl_Position = center(int(round(gl_TessCoord.x * "
              "gl_TessLevelOuter[1])) + 4 * gl_PrimitiveID); }";
static const char one_segment_for_each_vertex[] =
    "layout(vertices = 1) out;"
    "void main() { gl_TessLevelOuter[0] = 1; gl_TessLevelOuter[1] = gl_PatchVerticesIn; }";

TEST(tessellation, patch_size_reaches_the_shader)
{
    REQUIRE(t.features.tessellationShader);
    struct image target =
        render(4, EMPTY_VERTEX, NULL, one_segment_for_each_vertex, points_of_a_line,
               .tessellation = INFO(PipelineTessellationStateCreateInfo, .patchControlPoints = 2));
    EXPECT_PICTURE(target, "GGG.", "GGG.", "....", "....");
}

TEST(tessellation, dynamic_patch_size)
{
    REQUIRE(t.features.tessellationShader &&
            t.dynamic_state2.extendedDynamicState2PatchControlPoints);
    vkCmdSetPatchControlPointsEXT(t.cmd, 1);
    struct image target =
        render(3, EMPTY_VERTEX, NULL, one_segment_for_each_vertex, points_of_a_line,
               .dynamic = {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT});
    EXPECT_PICTURE(target, "GG..", "GG..", "GG..", "....");
}

/* Each stage adds what it reads from a storage buffer and from a storage image. */
#define READ_ONLY_STORAGE                                                                          \
    "layout(binding = 0) readonly buffer B { vec4 first; float weights[]; };"                      \
    "layout(binding = 1, r32ui) readonly uniform uimage2D image;"                                  \
    "float share(int i) { return (weights[i] + weights.length() + imageLoad(image, ivec2(0)).x) "  \
    "/ 255; }"

TEST(stages, read_only_storage_works_in_every_stage)
{
    REQUIRE(t.features.tessellationShader && t.features.geometryShader);
    VkPipelineLayout layout =
        BIND(storage_buffer(FLOATS(0, 0, 0, 0, 16, 32, 48, 64)), storage_image(word_image(4).view));
    struct image target =
        render(3, .layout = layout, .fragment = PASS_COLOR,
               .vertex = READ_ONLY_STORAGE "layout(location = 0) out vec4 color;"
                                           "void main() { color = vec4(share(0), 0, 0, 0); }",
               .control = READ_ONLY_STORAGE
               "layout(vertices = 1) out;"
               "layout(location = 0) in vec4 given[]; layout(location = 0) out vec4 color[];"
               "void main() {"
               "    color[gl_InvocationID] = given[0] + vec4(0, share(1), 0, 0);"
               "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1);"
               "}",
               .evaluation = READ_ONLY_STORAGE
               "layout(triangles) in;"
               "layout(location = 0) in vec4 given[]; layout(location = 0) out vec4 color;"
               "void main() {"
               "    color = given[0] + vec4(0, 0, share(2), 0);"
               "    gl_Position = vec4(gl_TessCoord.xy * 4 - 1, 0, 1);"
               "}",
               .geometry = GEOMETRY(READ_ONLY_STORAGE "layout(location = 0) in vec4 given[];",
                                    "color = given[i] + vec4(0, 0, 0, share(3));"));
    EXPECT_FILLED(target, 0x18283848);
}

TEST(stages, vertices_are_pulled_from_a_storage_buffer)
{
    struct buffer buffer = make_buffer(512, NULL);
    const struct {
        float color[3];
        int32_t cell;
    } points[] = {{{1, 0, 0}, 1}, {{0, 1, 0}, 6}, {{0, 0, 1}, 11}};
    vkCmdUpdateBuffer(t.cmd, buffer.handle, 256, sizeof(points), points);
    barrier();
    VkPipelineLayout layout =
        BIND({STORAGE_BUFFER, .buffer = {buffer.handle, 256, sizeof(points)}});
    struct image target =
        render(3,
               POINTS("struct Point { vec3 color; int cell; };"
                      "layout(binding = 0) readonly buffer B { Point points[]; };",
                      "points[gl_VertexIndex].cell",
                      "vec4(points[gl_VertexIndex].color, points.length() == 3)"),
               PASS_COLOR, .layout = layout, .assembly = TOPOLOGY(POINT_LIST));
    EXPECT_PICTURE(target, ".R..", "..G.", "...B", "....");
}

TEST(stages, vertex_stage_stores)
{
    REQUIRE(t.features.vertexPipelineStoresAndAtomics);
    struct buffer out = WORDS(0, 0, 0);
    render(3,
           "layout(binding = 0) buffer B { uint words[]; };"
           "void main() { atomicMax(words[gl_VertexIndex], gl_VertexIndex + 1); }",
           .layout = BIND(storage_buffer(out)),
           .raster = RASTER(.rasterizerDiscardEnable = VK_TRUE), .no_fragment = true);
    submit();
    EXPECT_WORDS(out.words, 1, 2, 3);
}

TEST(stages, fragment_stage_stores_without_attachments)
{
    REQUIRE(t.features.fragmentStoresAndAtomics);
    struct image image = make_image(.storage = true);
    clear_image(image, BLACK);
    VkPipelineLayout layout = BIND(storage_image(image.view));
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .renderArea = {{1, 1}, {3, 2}}, .layerCount = 1));
    set_viewport(4, 4);
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){{1, 1}, {3, 2}});
    use_graphics(.fragment = "layout(binding = 0, rgba8) uniform image2D image;"
                             "void main() { imageStore(image, ivec2(gl_FragCoord), vec4(1)); }",
                 .layout = layout, .no_color = true);
    draw(3);
    EXPECT_DRAWN(image, "KKKK", "KWWW", "KWWW", "KKKK");
}
